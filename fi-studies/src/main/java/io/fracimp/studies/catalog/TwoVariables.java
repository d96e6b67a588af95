package io.fracimp.studies.catalog;

import static io.fracimp.studies.Method.CCA;
import static io.fracimp.studies.Method.COMP;

import io.fracimp.core.Options;
import io.fracimp.studies.Method;
import io.fracimp.studies.Parameter;
import io.fracimp.studies.Population;
import io.fracimp.studies.Scenario;
import io.fracimp.studies.Study;
import java.util.ArrayList;
import java.util.List;

/** Tables 4.2 to 4.4 of She (2017). Table 1 of She and Wu repeats their figures for gamma. */
final class TwoVariables {
  static final Method FI = Parts.fractional("y1 ~ x1 + x2", "y2 ~ x1 + x2 + y1");
  static final List<Method> SRMI = Parts.srmi("SRMI5", 5, "~ x1 + x2", "y1", "y2");

  private static final Population POPULATION = Bivariate.scaled(1).population();
  private static final List<Parameter> PARAMETERS =
      List.of(Parameter.share("pi+1", 0.239595, "y2", 1), Parameter.gamma(0.554718, "y1", "y2"));

  private TwoVariables() {}

  static List<Study> studies() {
    List<Method> points = List.of(COMP, CCA, Parts.ipw("~ x1 + x2"), SRMI.get(0), SRMI.get(1), FI);

    List<Method> variances =
        List.of(
            SRMI.get(0),
            SRMI.get(1),
            FI.labelled("FIL"),
            Parts.bootstrappedAsInThesis(FI).labelled("FIB"),
            Parts.bootstrapped(FI).labelled("FIB-default"));
    Method longer =
        SRMI.get(1)
            .then(job -> job.imputation(Options.of("iterations", 20)))
            .labelled("SRMI5-draws-20");
    Scenario sparse =
        new Scenario(
            "2341",
            500,
            POPULATION,
            Bivariate.Pattern.P2341,
            PARAMETERS,
            List.of(SRMI.get(0), SRMI.get(1), longer));
    return List.of(
        study("4.2", "bias and error of P(Y2 = 1)", points).showing("pi+1"),
        study("4.3", "bias and error of gamma", points).showing("gamma"),
        study("4.4", "variance estimators", variances),
        Study.of("srmi-iterations", "Two variables: 5 against 20 iterations", List.of(sparse))
            .showing("gamma"));
  }

  private static Study study(String table, String title, List<Method> methods) {
    List<Scenario> scenarios = new ArrayList<>();
    for (Bivariate.Pattern pattern : Bivariate.Pattern.values()) {
      for (int n : Parts.SIZES) {
        scenarios.add(new Scenario(pattern.label(), n, POPULATION, pattern, PARAMETERS, methods));
      }
    }
    return Study.of("thesis-" + table, "Two variables: " + title, scenarios);
  }
}
