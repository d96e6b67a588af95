package io.fracimp.studies.catalog;

import static io.fracimp.studies.Method.CCA;
import static io.fracimp.studies.Method.COMP;
import static io.fracimp.studies.catalog.RobustDesign.CAUSAL;
import static io.fracimp.studies.catalog.RobustDesign.DROPOUT;
import static io.fracimp.studies.catalog.RobustDesign.UNIVARIATE;

import io.fracimp.core.Options;
import io.fracimp.models.ModelSpec;
import io.fracimp.studies.Method;
import io.fracimp.studies.Scenario;
import io.fracimp.studies.Study;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tables 5.3 to 5.5 of She (2017), and the doubly robust intervals in the same designs. In a
 * scenario such as P1R0, P says whether the response models are right, and R the outcome models.
 */
final class Robustness {
  private record Variant(String label, Options keys) {}

  private record Models(boolean response, boolean outcome) {
    String label() {
      return "P" + (response ? 1 : 0) + "R" + (outcome ? 1 : 0);
    }
  }

  private static final List<Models> MODELS =
      List.of(
          new Models(true, true),
          new Models(true, false),
          new Models(false, true),
          new Models(false, false));
  private static final Options A = Options.of("method", "covariate");
  private static final Options B = Options.of("method", "weighted");
  private static final Options C = Options.of("method", "calibrated");
  private static final List<Variant> THREE =
      List.of(new Variant("DFIa", A), new Variant("DFIb", B), new Variant("DFIc", C));
  private static final List<Variant> FOUR =
      List.of(
          new Variant("DFI", C),
          new Variant("NAIa", A),
          new Variant("NAIb", B),
          new Variant("NAIc", C.with("constraint", "naive")));

  private Robustness() {}

  static List<Study> studies() {
    Method crude = CCA.analysing("treatment", "t").labelled("CRR");
    List<Scenario> intervals = new ArrayList<>();
    for (Models models : MODELS.subList(0, 3)) {
      intervals.add(intervals(UNIVARIATE, models, THREE));
      intervals.add(intervals(CAUSAL, models, THREE));
      intervals.add(intervals(DROPOUT, models, FOUR.subList(0, 1)));
    }
    return List.of(
        Study.of("thesis-5.3", "Double robustness: one variable", table(UNIVARIATE, CCA, THREE)),
        Study.of("thesis-5.4", "Double robustness: a risk ratio", table(CAUSAL, crude, THREE)),
        Study.of("thesis-5.5", "Double robustness: dropout", table(DROPOUT, CCA, FOUR)),
        Study.of("robust-coverage", "Coverage of the doubly robust intervals", intervals));
  }

  private static List<Scenario> table(RobustDesign design, Method plain, List<Variant> variants) {
    List<Scenario> scenarios = new ArrayList<>();
    for (int n : Parts.SIZES) {
      // Made once, so that the scenarios share their fits. Index 1 has the right models.
      List<Method> baselines = List.of(COMP.estimatesOnly(), plain.estimatesOnly());
      List<Method> weighted = List.of(ipw(design, false, n), ipw(design, true, n));
      List<Method> imputed = List.of(fractional(design, false), fractional(design, true));
      for (Models models : MODELS) {
        List<Method> methods = new ArrayList<>(baselines);
        methods.add(weighted.get(models.response ? 1 : 0));
        methods.add(imputed.get(models.outcome ? 1 : 0));
        variants.forEach(variant -> methods.add(robust(design, models, variant).estimatesOnly()));
        scenarios.add(scenario(design, models, n, methods));
      }
    }
    return scenarios;
  }

  /** All but the default method count as costly. */
  private static Scenario intervals(RobustDesign design, Models models, List<Variant> variants) {
    Variant augmented = new Variant("AIPW", Options.of("method", "augmented"));
    List<Method> methods = new ArrayList<>();
    for (Variant variant : Stream.concat(variants.stream(), Stream.of(augmented)).toList()) {
      Method method = robust(design, models, variant);
      methods.add(variant.keys.equals(C) ? method : method.asCostly());
    }
    return scenario(design, models, 500, methods);
  }

  private static Scenario scenario(RobustDesign design, Models models, int n, List<Method> all) {
    return new Scenario(
        models.label(),
        n,
        design.population(),
        design.missingness(),
        List.of(design.parameter()),
        all);
  }

  private static Method fractional(RobustDesign design, boolean right) {
    List<ModelSpec> models = visits(design).mapToObj(t -> design.model(t, right)).toList();
    return Method.of("FI", job -> Parts.withModels(job, models).imputation(design.keys()))
        .estimatesOnly();
  }

  /** The thesis normalises IPW, but not IPTW. */
  private static Method ipw(RobustDesign design, boolean right, int n) {
    Method ipw = weighting(design, new Models(right, true), "IPW", "ipw").estimatesOnly();
    return design.keys().has("treatment")
        ? ipw.analysing("population_size", n).labelled("IPTW")
        : ipw;
  }

  private static Method robust(RobustDesign design, Models models, Variant variant) {
    return weighting(design, models, variant.label, "doubly-robust")
        .then(job -> job.imputation(variant.keys));
  }

  private static Method weighting(
      RobustDesign design, Models models, String label, String strategy) {
    List<ModelSpec> specs =
        visits(design)
            .mapToObj(
                t ->
                    design
                        .model(t, models.outcome)
                        .with("response", design.predictors(t, models.response)))
            .toList();
    return Method.of(
        label, job -> Parts.withModels(job, specs).strategy(strategy).imputation(design.keys()));
  }

  private static IntStream visits(RobustDesign design) {
    return IntStream.range(0, design.outcomes().size());
  }
}
