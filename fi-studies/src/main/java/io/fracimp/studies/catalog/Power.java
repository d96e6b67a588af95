package io.fracimp.studies.catalog;

import io.fracimp.core.Options;
import io.fracimp.pipeline.Analysis;
import io.fracimp.studies.Method;
import io.fracimp.studies.Parameter;
import io.fracimp.studies.Population;
import io.fracimp.studies.Scenario;
import io.fracimp.studies.Study;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The size of the test of independence, and its power: Figures 4.1 to 4.4 of She (2017). */
final class Power {
  private Power() {}

  /** A population, and the two forms of the test in it. */
  private record Point(Population population, double gamma, List<Parameter> tests) {
    static Point of(Bivariate design, boolean independent) {
      double[][] table = design.table();
      double[] pairs = Parts.pairs(table);
      double truth = independent ? 0 : pairs[0] - pairs[1];
      Analysis test = Analysis.of("independence", "y1", "y2");
      return new Point(
          design.population(),
          independent ? 0 : Parts.gamma(table),
          List.of(
              new Parameter("null", truth, test, "null"),
              new Parameter("non-null", truth, test, "non-null")));
    }

    Scenario scenario(String label, int n, Bivariate.Pattern pattern, List<Method> methods) {
      return new Scenario(label, n, population, pattern, tests, methods);
    }
  }

  static List<Study> studies() {
    List<Point> points =
        Stream.of(0.0, 0.12, 0.25, 0.4, 0.6, 1.0)
            .map(strength -> Point.of(Bivariate.scaled(strength), strength == 0))
            .toList();
    // Each response depends on a covariate of its own, so they are still independent.
    Point apart = Point.of(new Bivariate(new double[] {1, 0}, new double[] {0, -1, 0, 0}), true);
    List<Method> fi = List.of(TwoVariables.FI);
    List<Study> studies = new ArrayList<>();
    List<Scenario> sizes = new ArrayList<>();
    for (Bivariate.Pattern pattern : Bivariate.Pattern.values()) {
      for (int n : Parts.SIZES) {
        studies.add(curve("thesis-figure-4." + (studies.size() + 1), points, pattern, n));
        sizes.add(points.get(0).scenario(pattern.label(), n, pattern, fi));
      }
      sizes.add(apart.scenario(pattern.label() + " own covariates", 500, pattern, fi));
    }
    studies.add(Study.of("independence-size", "Size of the test of independence", sizes));
    Method jackknife =
        TwoVariables.FI
            .then(job -> job.variance(Options.of("method", "jackknife").with("groups", 25)))
            .labelled("FI-jackknife");
    studies.add(
        Study.of(
            "independence-sparse",
            "Its size with few complete pairs: by the jackknife, and in larger samples",
            List.of(
                apart.scenario(
                    "2341 own covariates", 500, Bivariate.Pattern.P2341, List.of(jackknife)),
                apart.scenario("2341 own covariates", 2000, Bivariate.Pattern.P2341, fi))));
    return studies;
  }

  private static Study curve(String name, List<Point> points, Bivariate.Pattern pattern, int n) {
    List<Scenario> scenarios = new ArrayList<>();
    for (Point point : points) {
      Method fi = point.gamma == 0 ? TwoVariables.FI : TwoVariables.FI.asCostly();
      scenarios.add(
          point.scenario(
              String.format(Locale.ROOT, "%s gamma=%.3f", pattern.label(), point.gamma),
              n,
              pattern,
              List.of(fi, TwoVariables.SRMI.get(0), TwoVariables.SRMI.get(1))));
    }
    String title = "Power of the test of independence: n = " + n + ", pattern " + pattern.label();
    double[] gammas = points.stream().mapToDouble(Point::gamma).toArray();
    return Study.of(name, title, scenarios).drawn(rows -> PowerPlot.svg(title, gammas, rows));
  }
}
