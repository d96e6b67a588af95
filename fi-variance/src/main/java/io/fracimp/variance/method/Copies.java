package io.fracimp.variance.method;

import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.RowValues;
import io.fracimp.estimators.Solution;
import io.fracimp.estimators.Term;
import io.fracimp.variance.VarianceTask;
import java.util.List;

/**
 * A solution whose variances allow for frequencies. The design takes the k people of a row to be
 * identical clusters, but each has imputed values of their own, and their spread adds variance.
 */
record Copies(Solution solution, double[] spread) implements Solution {
  static Solution allowedFor(VarianceTask task, CompletedData data, Solution solution) {
    return differ(task, data) ? new Copies(solution, spread(task, data, solution)) : solution;
  }

  /** Returns what the spread adds to the variance of each pivot. */
  static double[] spread(VarianceTask task, CompletedData data, Solution solution) {
    return differ(task, data)
        ? Linearized.withinUnits(task, data.rows(), data.weights(), solution.influence())
        : new double[solution.terms().size()];
  }

  private static boolean differ(VarianceTask task, CompletedData data) {
    return !task.design().clusters().isDeclared()
        && task.blocks().stream().anyMatch(block -> data.rows().of(block).size() > block.size());
  }

  @Override
  public List<Term> terms() {
    return solution.terms();
  }

  @Override
  public double[] estimates() {
    return solution.estimates();
  }

  @Override
  public double[] pivots() {
    return solution.pivots();
  }

  @Override
  public RowValues influence() {
    return solution.influence();
  }

  @Override
  public double[] replicate(WeightedRows rows) {
    return solution.replicate(rows);
  }

  @Override
  public Estimate report(int term, double variance, Confidence confidence) {
    return solution.report(term, variance + spread[term], confidence);
  }
}
