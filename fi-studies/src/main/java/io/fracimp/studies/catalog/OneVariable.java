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
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Section 3.5 of She (2017). It gives no parameter values, so these are ours. */
final class OneVariable {
  private static final List<String> RATES = List.of("85%", "75%", "50%");
  private static final Parameter SLOPE = Parameter.slope("beta1", 2, "y ~ x1 + x2", "x1");
  private static final List<Consumer<Unit>> ON_X3 =
      List.of(response(1.99, 0, 0, 0.5), response(1.44, 0, 0, 0.75), response(0.07, 0, 0, -1.25));

  private OneVariable() {}

  static List<Study> studies() {
    Design first =
        new Design(
            population(0),
            List.of(
                response(1.91, 1, -1.5, 0),
                response(1.99, 0, -1.5, 0),
                response(0.96, -0.75, -0.5, 0)),
            List.of(Parameter.share("p1", 0.258246, "y", 1), SLOPE));
    Design unrelated = new Design(population(0), ON_X3, List.of(SLOPE));
    Design second = new Design(population(0.8), ON_X3, List.of(SLOPE));
    Methods two = Methods.on("~ x1 + x2");
    Methods three = Methods.on("~ x1 + x2 + x3");
    List<Method> withCases = Stream.concat(Stream.of(CCA), two.variances.stream()).toList();
    return List.of(
        first.study("3.2", "bias and error of P(Y = 1)", two.points).showing("p1"),
        first.study("3.3", "variance estimators of P(Y = 1)", two.variances).showing("p1"),
        first.study("3.4", "intervals for P(Y = 1)", two.variances).showing("p1"),
        first.study("3.5", "bias and error of a slope", two.points).showing("beta1"),
        first.study("3.6", "variance estimators of a slope", withCases).showing("beta1"),
        first.study("3.7", "intervals for a slope", withCases).showing("beta1"),
        unrelated.study("3.8", "a slope, with response on an unrelated X3", List.of(CCA)),
        second.study("3.9", "bias and error of a slope, with an auxiliary X3", three.points),
        second.study("3.10", "its variance estimators", three.variances),
        second.study("3.11", "its intervals", three.variances));
  }

  /** The loading is the correlation of the errors of Y and X3. */
  private static Population population(double loading) {
    return Population.of(
        unit -> {
          double x1 = unit.set("x1", unit.exponential());
          double x2 = unit.set("x2", unit.coin());
          double shared = unit.normal();
          unit.set("x3", 0.5 - x1 + x2 + Math.sqrt(2) * shared);
          double error = loading * shared + Math.sqrt(1 - loading * loading) * unit.normal();
          unit.cut("y", 2 * x1 - x2 + error, 0, 3);
        },
        continuous("x1"),
        continuous("x2"),
        continuous("x3"),
        Parts.threeLevels("y"));
  }

  private static Consumer<Unit> response(double intercept, double x1, double x2, double x3) {
    return unit -> {
      if (!unit.happens(
          intercept + x1 * unit.get("x1") + x2 * unit.get("x2") + x3 * unit.get("x3"))) {
        unit.hide("y");
      }
    };
  }

  private record Design(
      Population population, List<Consumer<Unit>> responses, List<Parameter> parameters) {
    Study study(String table, String title, List<Method> methods) {
      List<Scenario> scenarios = new ArrayList<>();
      for (int rate = 0; rate < RATES.size(); rate++) {
        for (int n : Parts.SIZES) {
          scenarios.add(
              new Scenario(
                  RATES.get(rate), n, population, responses.get(rate), parameters, methods));
        }
      }
      return Study.of("thesis-" + table, "One variable: " + title, scenarios);
    }
  }

  /** The columns of the tables of estimates, and of the tables of variances. */
  private record Methods(List<Method> points, List<Method> variances) {
    static Methods on(String predictors) {
      Method ipw = Parts.ipw(predictors);
      Method fi = Parts.fractional("y " + predictors);

      Method mi1 = multiple(fi, 1);
      Method mi5 = multiple(fi, 5);
      Method mi10 = multiple(fi, 10);
      return new Methods(
          List.of(COMP, CCA, ipw, mi1, mi5, mi10, fi),
          List.of(
              ipw,
              mi1,
              mi5,
              mi10,
              fi.labelled("FI(L)"),
              Parts.bootstrappedAsInThesis(fi).labelled("FI(R)"),
              Parts.bootstrapped(fi).labelled("FI(R)-default")));
    }

    /** Draws at the maximum likelihood estimate, with the variance of Theorem 3.2. */
    private static Method multiple(Method fi, int imputations) {
      Options keys = Options.of("imputations", imputations).with("parameter_draws", false);
      return fi.then(job -> job.strategy("chained").imputation(keys).variance("robins-wang"))
          .labelled("MI(" + imputations + ")")
          .asCostly();
    }
  }
}
