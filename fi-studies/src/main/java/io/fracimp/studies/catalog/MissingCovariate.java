package io.fracimp.studies.catalog;

import static io.fracimp.core.Variable.continuous;
import static io.fracimp.studies.Method.CCA;
import static io.fracimp.studies.Method.COMP;

import io.fracimp.core.Options;
import io.fracimp.studies.Method;
import io.fracimp.studies.Parameter;
import io.fracimp.studies.Population;
import io.fracimp.studies.Scenario;
import io.fracimp.studies.Study;
import io.fracimp.studies.Unit;
import java.util.List;

/** Table 4.5 of She (2017), with parameter values of our own. */
final class MissingCovariate {
  private static final Population POPULATION =
      Population.of(
          unit -> {
            double x = unit.set("x", unit.exponential());
            double y1 = unit.set("y1", 0.5 + 0.5 * x + Math.sqrt(0.75) * unit.normal());
            unit.cut("y2", 1.25 * (x + y1) + unit.normal(), 2.2, 3.7);
          },
          continuous("x"),
          continuous("y1"),
          Parts.threeLevels("y2"));

  private MissingCovariate() {}

  static Study study() {
    List<Parameter> parameters =
        List.of(
            Parameter.share("pi1", 0.497982, "y2", 1),
            Parameter.slope("beta21", 1.25, "y2 ~ x + y1", "x"));
    Method defaults =
        Method.of("FI-default", job -> job.model("y1 ~ x").model(Parts.probit("y2 ~ x + y1")));
    // The thesis deletes one unit at a time. Groups estimate the same variance at far less cost.
    Method thesis =
        defaults
            .then(
                job ->
                    job.imputation(Options.of("draws", 10).with("sampling", "independent"))
                        .variance(Options.of("method", "jackknife").with("groups", 25)))
            .labelled("FI")
            .asCostly();
    List<Method> srmi = Parts.srmi("SRMI", 10, "~ x", "y1", "y2");
    List<Method> methods = List.of(COMP, CCA, srmi.get(0), srmi.get(1), thesis, defaults);
    return Study.of(
        "thesis-4.5",
        "A response and a continuous covariate, both incomplete",
        Parts.SIZES.stream()
            .map(
                n ->
                    new Scenario(
                        "4321", n, POPULATION, MissingCovariate::hide, parameters, methods))
            .toList());
  }

  /** Robins and Gill's randomised monotone process: either variable may be asked first. */
  private static void hide(Unit unit) {
    double order = unit.uniform();
    double x = unit.get("x");
    if (order < 0.6) {
      if (!unit.happens(-4.52 + 2 * x + 3 * unit.get("y1"))) {
        unit.hide("y2");
      }
    } else if (order >= 0.9) {
      unit.hide("y1", "y2");
    } else if (!unit.happens(-3.36 + 2 * x + (unit.get("y2") > 0 ? 1 : 0))) {
      unit.hide("y1");
    }
  }
}
