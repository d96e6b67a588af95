package io.fracimp.studies.catalog;

import static io.fracimp.core.Variable.continuous;

import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import io.fracimp.core.math.Distributions;
import io.fracimp.studies.Method;
import io.fracimp.studies.Parameter;
import io.fracimp.studies.Population;
import io.fracimp.studies.Scenario;
import io.fracimp.studies.Study;
import io.fracimp.studies.Unit;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tables 1 and 2 of Demirtas (2007): a trial with four visits and dropout, whose last response is
 * cut into four levels. Values outside the scale of 1 to 7 go to the end levels.
 */
final class Demirtas {
  private static final int N = 413;
  private static final double ON_DRUG = 312.0 / N;
  private static final int[] WEEKS = {0, 1, 3, 6};
  private static final double[] DROPOUT = {-0.69, 2.27, 2.48};

  private Demirtas() {}

  static List<Study> studies() {
    return List.of(study(1, 2.5, 4.5, 5.5), study(2, 2.5, 3, 4));
  }

  private static Study study(int table, double... cuts) {
    Population population =
        Population.of(
            unit -> draw(unit, cuts),
            continuous("g"),
            continuous("y0"),
            continuous("y1"),
            continuous("y3"),
            Variable.ordinal("y6", "1", "2", "3", "4"));
    double[] below = {0, below(cuts[0]), below(cuts[1]), below(cuts[2]), 1};
    List<Parameter> shares =
        IntStream.rangeClosed(1, 4)
            .mapToObj(k -> Parameter.share("p" + k, below[k] - below[k - 1], "y6", k))
            .toList();
    List<Method> methods =
        List.of(
            rounded("SIMPLE", "nearest"),
            rounded("DISTANCE", "distance"),
            rounded("CALIBRATED", "calibrated").asCostly());
    return Study.of(
        "demirtas-" + table,
        "Rounding after normal imputation, thresholds " + table,
        List.of(new Scenario("version" + table, N, population, Demirtas::hide, shares, methods)));
  }

  private static Method rounded(String label, String rounding) {
    return Method.of(
        label,
        job ->
            job.strategy("joint-normal")
                .impute("y1", "y3", "y6")
                .covariates("~ g + y0")
                .imputation(Options.of("imputations", 10).with("rounding", rounding)));
  }

  private static double mean(double group, double time) {
    return 5.36 + 0.05 * group - (0.32 + 0.65 * group) * time;
  }

  /** The random intercept and slope have variances 0.35 and 0.23, and covariance 0.04. */
  private static void draw(Unit unit, double[] cuts) {
    double group = unit.set("g", unit.uniform() < ON_DRUG ? 1 : 0);
    double intercept = Math.sqrt(0.35) * unit.normal();
    double slope = 0.04 / 0.35 * intercept + Math.sqrt(0.23 - 0.04 * 0.04 / 0.35) * unit.normal();
    for (int week : WEEKS) {
      double time = Math.sqrt(week);
      unit.set(
          "y" + week,
          mean(group, time) + intercept + slope * time + Math.sqrt(0.6) * unit.normal());
    }
    unit.cut("y6", unit.get("y6"), cuts);
  }

  /** Returns the true share of the last response that is below a value. */
  private static double below(double value) {
    double time = Math.sqrt(6);
    double spread = Math.sqrt(0.35 + 2 * 0.04 * time + 0.23 * 6 + 0.6);
    return ON_DRUG * Distributions.normalCdf((value - mean(1, time)) / spread)
        + (1 - ON_DRUG) * Distributions.normalCdf((value - mean(0, time)) / spread);
  }

  private static void hide(Unit unit) {
    boolean gone = false;
    for (int visit = 0; visit < DROPOUT.length; visit++) {
      double y = unit.get("y" + WEEKS[visit]);
      gone = gone || unit.happens(DROPOUT[visit] - 2.02 * y + 0.24 * y * y - 0.87 * unit.get("g"));
      if (gone) {
        unit.hide("y" + WEEKS[visit + 1]);
      }
    }
  }
}
