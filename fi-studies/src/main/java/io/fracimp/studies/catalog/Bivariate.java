package io.fracimp.studies.catalog;

import static io.fracimp.core.Variable.continuous;

import io.fracimp.studies.Population;
import io.fracimp.studies.Unit;
import java.util.function.Consumer;

/**
 * Two ordinal responses, as in section 4.3.4 of She (2017), with parameter values of our own. X1 is
 * exponential and X2 is a fair coin.
 *
 * @param first the slopes of Y1 on X1 and X2
 * @param second the slopes of Y2 on X1, X2, and the levels 2 and 3 of Y1
 */
record Bivariate(double[] first, double[] second) {
  /** Who answers, named by the tenths that have both, Y1 only, Y2 only and neither. */
  enum Pattern implements Consumer<Unit> {
    P5221(-0.36, 0.5, -0.25, 2 / 5.0, 2 / 5.0),
    P2341(-1.86, -0.75, 1.75, 3 / 8.0, 4 / 8.0);

    private final double intercept;
    private final double x1;
    private final double x2;
    private final double firstOnly;
    private final double secondOnly;

    Pattern(double intercept, double x1, double x2, double firstOnly, double secondOnly) {
      this.intercept = intercept;
      this.x1 = x1;
      this.x2 = x2;
      this.firstOnly = firstOnly;
      this.secondOnly = secondOnly;
    }

    String label() {
      return name().substring(1);
    }

    @Override
    public void accept(Unit unit) {
      if (!unit.happens(intercept + x1 * unit.get("x1") + x2 * unit.get("x2"))) {
        double group = unit.uniform();
        if (group >= firstOnly) {
          unit.hide("y1");
        }
        if (group < firstOnly || group >= firstOnly + secondOnly) {
          unit.hide("y2");
        }
      }
    }
  }

  /** Returns the design with all slopes of Y2 scaled: 1 gives the tables', and 0 independence. */
  static Bivariate scaled(double strength) {
    return new Bivariate(
        new double[] {1, 0.5}, new double[] {strength, -strength, 0.5 * strength, strength});
  }

  private double predictor(double x1, double x2, int y1) {
    return second[0] * x1 + second[1] * x2 + (y1 == 0 ? 0 : second[1 + y1]);
  }

  Population population() {
    return Population.of(
        unit -> {
          double x1 = unit.set("x1", unit.exponential());
          double x2 = unit.set("x2", unit.coin());
          int y1 = unit.cut("y1", first[0] * x1 + first[1] * x2 + unit.normal(), -0.5, 1.5);
          unit.cut("y2", predictor(x1, x2, y1) + unit.normal(), 0, 1);
        },
        continuous("x1"),
        continuous("x2"),
        Parts.threeLevels("y1"),
        Parts.threeLevels("y2"));
  }

  /** Returns the true table of Y1 by Y2, by Simpson's rule over X1 from 0 to 25. */
  double[][] table() {
    double[][] table = new double[3][3];
    int steps = 1000;
    double width = 25.0 / steps;
    for (int step = 0; step <= steps; step++) {
      double x1 = step * width;
      double weight = (step % steps == 0 ? 1 : 2 + 2 * (step % 2)) * width / 3 * Math.exp(-x1) / 2;
      for (int x2 = 0; x2 < 2; x2++) {
        double[] rows = Parts.chances(first[0] * x1 + first[1] * x2, -0.5, 1.5);
        for (int y1 = 0; y1 < 3; y1++) {
          double[] columns = Parts.chances(predictor(x1, x2, y1), 0, 1);
          for (int y2 = 0; y2 < 3; y2++) {
            table[y1][y2] += weight * rows[y1] * columns[y2];
          }
        }
      }
    }
    return table;
  }
}
