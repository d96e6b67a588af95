package io.fracimp.pipeline.internal;

import io.fracimp.core.Clusters;
import io.fracimp.core.Context;
import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Estimator;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.models.ModelCatalog;
import io.fracimp.models.ModelSpec;
import io.fracimp.variance.VarianceEstimator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A job with its keys checked and its plugins chosen.
 *
 * @param scenarios the models of each run, by what the run adds to the names of its analyses
 */
public record Plan(
    Schema schema,
    Context context,
    ModelCatalog catalog,
    ImputationStrategy strategy,
    Options strategyKeys,
    List<Map.Entry<String, List<ModelSpec>>> scenarios,
    Map<String, Estimator> estimators,
    VarianceEstimator variance,
    Options varianceKeys,
    double level) {
  /**
   * Above this sampling fraction, correcting the variance from nonresponse as well starts to
   * matter.
   */
  private static final double LARGE_FRACTION = 0.05;

  /** Returns the variables that the analyses read. */
  public List<String> analysed() {
    return estimators.values().stream()
        .flatMap(estimator -> estimator.variables().stream())
        .distinct()
        .toList();
  }

  /** Refuses rows that lack a value of some analysed variables. */
  public static void requireComplete(WeightedRows rows, List<String> analysed) {
    double[] missing = rows.missing(analysed);
    for (int v = 0; v < missing.length; v++) {
      if (missing[v] > 0) {
        throw new InputException(
            "'"
                + analysed.get(v)
                + "' is analysed, but has missing values that are not imputed; add it to 'impute',"
                + " or give it a model");
      }
    }
  }

  /** Notes a sampling fraction that is too large for imputed data. */
  public static void noteLargeFractions(Clusters clusters, Notes notes) {
    if (IntStream.range(0, clusters.strata())
        .anyMatch(stratum -> clusters.samplingFraction(stratum) > LARGE_FRACTION)) {
      notes.add(
          "The finite population correction also shrinks the variance from missing values, so"
              + " standard errors are too small where the sampling fraction and the share"
              + " imputed are both large.");
    }
  }

  /**
   * Notes the terms whose interval says nothing: one of no width inside the range, or with under
   * one degree of freedom.
   */
  public static void noteDegenerate(String analysis, List<Estimate> estimates, Notes notes) {
    // A share of 0 or 1 and a correlation of ±1 are at their bound, which speaks for itself.
    List<String> certain =
        estimates.stream()
            .filter(
                each ->
                    each.standardError() <= 1e-12 * Math.abs(each.value())
                        && each.value() != 0
                        && Math.abs(each.value()) != 1)
            .map(Estimate::term)
            .toList();
    if (!certain.isEmpty()) {
      notes.add(
          "In the analysis '"
              + analysis
              + "', nothing varies between clusters for "
              + String.join(", ", certain)
              + ", as when a domain lies in one cluster; a standard error of zero there does not"
              + " mean certainty.");
    }
    if (estimates.stream().anyMatch(each -> each.degreesOfFreedom() < 1)) {
      notes.add(
          "In the analysis '"
              + analysis
              + "', some terms have under one degree of freedom, so their intervals say nothing;"
              + " more imputations or clusters would help.");
    }
  }
}
