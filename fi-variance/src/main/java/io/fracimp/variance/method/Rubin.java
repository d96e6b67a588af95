package io.fracimp.variance.method;

import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.Registry;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Variable;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.Term;
import io.fracimp.variance.Inference;
import io.fracimp.variance.VarianceEstimator;
import io.fracimp.variance.VarianceTask;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Rubin's rules: the mean variance within the imputations, which is design-based, plus (1 + 1/M)
 * times the variance between them. Degrees of freedom are Barnard and Rubin's.
 */
public final class Rubin implements VarianceEstimator {
  private static final long serialVersionUID = 1L;

  private static final Registry<VarianceEstimator> WITHIN =
      Registry.of(
          "method within imputations",
          Stream.of(
                  new Linearization(),
                  new Supplied(),
                  new Jackknife(),
                  new Bootstrap(),
                  new BalancedRepeatedReplication())
              .collect(Collectors.toMap(VarianceEstimator::name, method -> method)));

  @Override
  public String name() {
    return "rubin";
  }

  @Override
  public String summary() {
    return "Rubin's rules for multiple imputation, over design-based variances";
  }

  @Override
  public List<Option> options() {
    Map<String, Option> options = new LinkedHashMap<>();
    options.put(
        "within",
        new Option(
            "within",
            "the method within each imputation, with its own keys (default linearization, or"
                + " supplied if the design has replicate weights)"));
    WITHIN
        .all()
        .forEach(
            method ->
                method.options().forEach(option -> options.putIfAbsent(option.key(), option)));
    return List.copyOf(options.values());
  }

  @Override
  public boolean accepts(ImputationStrategy strategy) {
    return strategy.isMultiple();
  }

  @Override
  public boolean isPreferredFor(ImputationStrategy strategy, SurveyDesign design) {
    return strategy.isMultiple();
  }

  @Override
  public void check(SurveyDesign design, Options options) {
    VarianceEstimator within = within(design, options);
    for (Option option : options()) {
      String key = option.key();
      if (options.has(key)
          && !key.equals("within")
          && within.options().stream().noneMatch(own -> own.key().equals(key))) {
        throw options.error(key, "does not apply to within = \"" + within.name() + "\"");
      }
    }
    within.check(design, options);
  }

  private static VarianceEstimator within(SurveyDesign design, Options options) {
    return WITHIN
        .chosen(options, "within")
        .orElseGet(
            () -> design.replicateWeights().isEmpty() ? new Linearization() : new Supplied());
  }

  @Override
  public Inference estimate(VarianceTask task) {
    Imputation imputation = task.imputation();
    Notes notes = task.context().notes();
    if (imputation.datasets().size() < 2) {
      throw new InputException("Rubin's rules need 2 imputations or more; raise 'imputations'");
    }
    if (imputation.parameters() != Imputation.Parameters.DRAWN && !imputation.filled().isEmpty()) {
      notes.add(
          "The parameters behind "
              + String.join(", ", imputation.filled().stream().map(Variable::name).toList())
              + " were not drawn, so Rubin's standard errors are too small; set parameter_draws ="
              + " true"
              + (imputation.parameters() == Imputation.Parameters.LINEARIZED
                  ? ", or use the variance method robins-wang."
                  : "."));
    }
    VarianceEstimator within = within(task.design(), task.options());
    if (!task.design().replicateWeights().isEmpty() && !(within instanceof Supplied)) {
      notes.add(
          "The variance method "
              + within.name()
              + " does not use the design's own replicate weights.");
    }
    Pool pool = new Pool(task);
    pool.analyse(within, (data, solutions) -> solutions.size(), (count, index) -> {});
    return pool.inference((analysis, term, results) -> pooled(term, results, task.level()));
  }

  /** Returns a term's result from its result in each imputation. */
  static Estimate pooled(Term term, List<Estimate> results, double level) {
    int count = results.size();
    double mean = Pool.mean(results);
    double within = Pool.within(results);
    double between =
        results.stream().mapToDouble(result -> Math.pow(result.value() - mean, 2)).sum()
            / (count - 1);
    double added = (1 + 1.0 / count) * between;
    double share = added == 0 ? 0 : added / (within + added);
    double complete = results.get(0).degreesOfFreedom();
    double observed =
        Double.isInfinite(complete)
            ? complete
            : (complete + 1) / (complete + 3) * complete * (1 - share);
    // With no variance within, as in a census, the design's degrees of freedom have no bearing.
    double degrees =
        within == 0 && added > 0 ? count - 1 : 1 / (share * share / (count - 1) + 1 / observed);
    return Confidence.of(level, degrees)
        .estimate(term, mean, Math.sqrt(within + added))
        .withMissingInformation(added == 0 ? 0 : share + (1 - share) * 2 / (degrees + 3));
  }
}
