package io.fracimp.studies.catalog;

import static io.fracimp.core.Variable.continuous;
import static io.fracimp.studies.catalog.Parts.threeLevels;

import io.fracimp.core.Options;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Analysis;
import io.fracimp.studies.Parameter;
import io.fracimp.studies.Population;
import io.fracimp.studies.Unit;
import java.util.List;
import java.util.function.Consumer;

/**
 * A design of Table 5.2 of She (2017). Its predictors are read as α − x′β: with the printed plus
 * sign, the tables do not reproduce.
 *
 * @param outcomes in the order of the visits
 * @param keys what every strategy needs to know of the design
 */
record RobustDesign(
    Population population,
    Consumer<Unit> missingness,
    Parameter parameter,
    List<String> outcomes,
    Options keys) {
  static final RobustDesign UNIVARIATE =
      new RobustDesign(
          Population.of(
              unit -> unit.cut("y", latent(unit, 2, 1, -4), -1, 1),
              continuous("x1"),
              continuous("x2"),
              threeLevels("y")),
          unit -> {
            if (!unit.happens(-1 + linear(unit, 1, 1, -1))) {
              unit.hide("y");
            }
          },
          Parameter.share("pi1", 0.239994, "y", 1),
          List.of("y"),
          Options.none());

  static final RobustDesign CAUSAL =
      new RobustDesign(
          Population.of(
              unit -> {
                double latent = latent(unit, 2, 1, -4);
                int control = unit.cut("y_control", latent, -1, 1);
                int treated = unit.cut("y_treated", latent, 0.5, 1.2);
                double arm = unit.set("t", unit.happens(-1 + linear(unit, 1, 1, -1)) ? 1 : 0);
                unit.set("y", arm == 1 ? treated : control);
              },
              continuous("x1"),
              continuous("x2"),
              continuous("t"),
              threeLevels("y"),
              threeLevels("y_control"),
              threeLevels("y_treated")),
          unit -> List.of("y_control", "y_treated").forEach(unit::remove),
          new Parameter(
              "risk-ratio",
              0.657889,
              Analysis.of("treatment-effect", "y").with("at_least", "2"),
              "risk-ratio"),
          List.of("y"),
          Options.of("treatment", "t"));

  static final RobustDesign DROPOUT =
      new RobustDesign(
          Population.of(
              unit -> {
                unit.cut("y1", latent(unit, 1, 2, 4), 1, 2.5);
                unit.cut("y2", linear(unit, 1, 2, 0) + history(unit, 2, -2) + unit.normal(), 1, 3);
              },
              continuous("x1"),
              continuous("x2"),
              threeLevels("y1"),
              threeLevels("y2")),
          unit -> {
            if (!unit.happens(-1 + linear(unit, 2, -1, 4))) {
              unit.hide("y1", "y2");
            } else if (!unit.happens(1.5 + linear(unit, -1, 1, 0) + history(unit, 1, 1.5))) {
              unit.hide("y2");
            }
          },
          Parameter.share("pi23", 0.195314, "y2", 3),
          List.of("y1", "y2"),
          Options.none());

  /** Returns the predictors of a visit. A wrong model lacks the first visit's interaction. */
  String predictors(int visit, boolean right) {
    return visit > 0 ? "~ x1 + x2 + y1" : right ? "~ x1 * x2" : "~ x1 + x2";
  }

  /** Returns the outcome model of a visit. */
  ModelSpec model(int visit, boolean right) {
    return Parts.probit(outcomes.get(visit) + " " + predictors(visit, right));
  }

  /** Draws the covariates, and then a latent outcome. */
  private static double latent(Unit unit, double x1, double x2, double product) {
    unit.set("x1", unit.exponential());
    unit.set("x2", 0.5 + unit.normal());
    return linear(unit, x1, x2, product) + unit.normal();
  }

  private static double linear(Unit unit, double x1, double x2, double product) {
    return x1 * unit.get("x1") + (x2 + product * unit.get("x1")) * unit.get("x2");
  }

  private static double history(Unit unit, double second, double third) {
    return unit.get("y1") == 0 ? 0 : unit.get("y1") == 1 ? second : third;
  }
}
