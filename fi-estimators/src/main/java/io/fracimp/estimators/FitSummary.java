package io.fracimp.estimators;

import io.fracimp.models.ModelFit;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Models that were fitted together, and the audit of that fit. Immutable.
 *
 * @param logLikelihood of the observed data, with design weights scaled to a mean of one
 * @param distanceToMaximum the length of the last Newton step, in standard errors
 * @param condition the condition number of the information, scaled to a unit diagonal
 */
public record FitSummary(
    List<ModelSummary> models,
    int parameters,
    double logLikelihood,
    int iterations,
    double distanceToMaximum,
    double condition) {
  /** Copies the list. */
  public FitSummary {
    models = List.copyOf(models);
  }

  /** Returns the summary of one model, whose weights average {@code unitWeight} per unit. */
  public static FitSummary of(ModelFit fit, double unitWeight) {
    int free = (int) IntStream.range(0, fit.model().size()).filter(i -> !fit.isDropped(i)).count();
    return new FitSummary(
        List.of(
            ModelSummary.of(fit.model(), fit.parameters(), fit.isPenalised(), Optional.empty())),
        free,
        fit.logLikelihood() / unitWeight,
        fit.iterations(),
        fit.distanceToMaximum(),
        fit.condition());
  }

  /** Returns Akaike's criterion. It takes no account of clustering or unequal weights. */
  public double aic() {
    return 2.0 * parameters - 2 * logLikelihood;
  }
}
