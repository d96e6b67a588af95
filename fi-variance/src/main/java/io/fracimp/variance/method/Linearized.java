package io.fracimp.variance.method;

import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.RowValues;
import io.fracimp.estimators.Solution;
import io.fracimp.variance.VarianceTask;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * An analysis's variances by linearization, and the share of each that is due to missing values:
 * one less the ratio of the variance that complete data would be expected to give.
 */
record Linearized(double[] variances, double[] missingInformation) {
  static Linearized of(Analyses task, Solution solution) {
    CompletedData data = task.data();
    Units units = task.units();
    RowValues values = solution.influence();
    double[] variances = units.variances(values.terms(), data.influence(values));
    double[] shares = Vectors.scaled(variances, Double.NaN);
    if (data.isFractional()) {
      RowWeights weights = data.weights().remembered();
      double[] complete = units.variances(values.terms(), values.unitTotals(data.rows(), weights));
      Vectors.addScaled(complete, 1, withinUnits(units, data.rows(), weights, values));
      Arrays.setAll(shares, term -> Math.max(0, 1 - complete[term] / variances[term]));
    }
    return new Linearized(variances, shares);
  }

  static List<Estimate> report(
      Solution solution, double[] variances, double[] missingInformation, Confidence confidence) {
    return IntStream.range(0, variances.length)
        .mapToObj(
            term -> {
              Estimate estimate = solution.report(term, variances[term], confidence);
              return Double.isNaN(estimate.value())
                  ? estimate
                  : estimate.withMissingInformation(missingInformation[term]);
            })
        .toList();
  }

  /**
   * Returns what the spread of each unit's rows would add to the variance if one of them were
   * observed.
   */
  static double[] withinUnits(
      VarianceTask task, Completion completion, RowWeights weights, RowValues values) {
    return withinUnits(Units.of(task), completion, weights, values);
  }

  private static double[] withinUnits(
      Units units, Completion completion, RowWeights weights, RowValues values) {
    UnitWeights squares = units.squaredWeights();
    return units
        .blocks()
        .sum(
            values.terms(),
            (block, totals) -> {
              Rows rows = completion.of(block);
              double[] fractional = weights.of(rows);
              double[] factors = squares.of(block);
              IntFunction<double[]> source = values.source().of(rows);
              for (int term = 0; term < totals.length; term++) {
                double[] own = source.apply(term);
                Vectors.addScaled(own, -1, rows.spread(rows.unitTotals(fractional, own)));
                totals[term] +=
                    Vectors.dot(factors, rows.unitTotals(fractional, Vectors.product(own, own)));
              }
            });
  }
}
