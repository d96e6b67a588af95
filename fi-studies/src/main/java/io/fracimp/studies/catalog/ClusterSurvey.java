package io.fracimp.studies.catalog;

import static io.fracimp.core.Variable.continuous;

import io.fracimp.core.Options;
import io.fracimp.core.math.Distributions;
import io.fracimp.core.math.RandomStream;
import io.fracimp.pipeline.Job;
import io.fracimp.studies.Method;
import io.fracimp.studies.Parameter;
import io.fracimp.studies.Population;
import io.fracimp.studies.Scenario;
import io.fracimp.studies.Study;
import io.fracimp.studies.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A stratified cluster sample whose chances depend on the outcome, at both stages.
 *
 * <p>Stratum h of 10 holds a share of the population proportional to h + 5, and X is normal about
 * (h − 5.5) / 5 there. Y cuts X + error at −0.5 and 1. A fifth of the error's variance is the
 * cluster's. A cluster with a positive effect is twice as likely to be drawn as another, and a unit
 * is kept with a chance of 0.3, 0.5 or 0.7 by its level of Y. About 30% do not respond.
 */
final class ClusterSurvey {
  private static final int STRATA = 10;
  private static final int LISTED = 20;
  private static final double[] KEPT = {0.3, 0.5, 0.7};

  private ClusterSurvey() {}

  static Study study() {
    Population population =
        new Population(
            List.of(
                continuous("stratum"),
                continuous("cluster"),
                continuous("w"),
                continuous("x"),
                Parts.threeLevels("y")),
            ClusterSurvey::draw);
    double lowest =
        IntStream.rangeClosed(1, STRATA)
            .mapToDouble(h -> share(h) * Distributions.normalCdf((-0.5 - centre(h)) / Math.sqrt(2)))
            .sum();
    List<Parameter> parameters =
        List.of(Parameter.share("p1", lowest, "y", 1), Parameter.slope("beta", 1, "y ~ x", "x"));
    Method unweighted = Parts.fractional("y ~ x");
    Method fi = unweighted.then(ClusterSurvey::designed);
    Options robust = Options.of("strategy", "doubly-robust").with("response", "~ x");
    Method complete = Method.COMP.then(ClusterSurvey::designed);
    Method doublyRobust = fi.then(job -> job.imputation(robust)).labelled("DFIc");
    List<Method> methods =
        List.of(
            complete,
            Method.CCA.then(ClusterSurvey::designed).asCostly(),
            unweighted.labelled("FI-no-design").asCostly(),
            unweighted
                .then(j -> j.design(Options.of("weight", "w")))
                .labelled("FI-weights-only")
                .asCostly(),
            fi,
            fi.then(job -> job.variance("jackknife")).labelled("FI-jackknife").asCostly(),
            Parts.bootstrapped(fi).labelled("FI-bootstrap"),
            doublyRobust,
            fi.then(job -> job.strategy("chained").imputation(Options.of("imputations", 10)))
                .labelled("MI(10)")
                .asCostly());
    return Study.of(
        "cluster-survey",
        "Coverage under a stratified cluster design with informative weights",
        List.of(
            new Scenario("50 clusters", 500, population, ClusterSurvey::hide, parameters, methods),
            new Scenario(
                "200 clusters",
                2000,
                population,
                ClusterSurvey::hide,
                parameters,
                List.of(complete, fi, doublyRobust))));
  }

  private static Job designed(Job job) {
    return job.design(
        Options.of("weight", "w").with("strata", "stratum").with("cluster", "cluster"));
  }

  private static double share(int stratum) {
    return (stratum + 5) / 105.0;
  }

  private static double centre(int stratum) {
    return (stratum - 5.5) / 5;
  }

  /** A cluster yields about 10 units. */
  private static List<Unit> draw(int n, RandomStream random) {
    List<Unit> units = new ArrayList<>();
    for (int cluster = 0; cluster < n / 10; cluster++) {
      int stratum = 1 + cluster % STRATA;
      boolean high = random.below(3) > 0;
      double effect = (high ? 1 : -1) * Math.abs(random.normal()) * Math.sqrt(0.2);
      for (int listed = 0; listed < LISTED; listed++) {
        Unit unit = new Unit(random);
        double x = unit.set("x", centre(stratum) + unit.normal());
        double chance = KEPT[unit.cut("y", x + effect + Math.sqrt(0.8) * unit.normal(), -0.5, 1)];
        unit.set("stratum", stratum);
        unit.set("cluster", cluster);
        unit.set("w", 1000 * share(stratum) / (high ? 2 : 1) / chance);
        if (unit.uniform() < chance) {
          units.add(unit);
        }
      }
    }
    return units;
  }

  private static void hide(Unit unit) {
    if (!unit.happens(1.25 - 0.75 * unit.get("x"))) {
      unit.hide("y");
    }
  }
}
