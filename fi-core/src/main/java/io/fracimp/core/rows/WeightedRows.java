package io.fracimp.core.rows;

import java.io.Serializable;
import java.util.List;

/**
 * Rows with their full weights: all that an estimate or a model fit needs to know of the data.
 * Thread-safe.
 */
public record WeightedRows(Blocks blocks, Completion completion, RowWeights weights) {
  /** Adds one block's part to running totals. */
  @FunctionalInterface
  public interface Accumulator extends Serializable {
    /** Adds the rows' part to {@code totals}. */
    void add(Rows rows, double[] weights, double[] totals);
  }

  /** Returns the observed rows, one per unit. */
  public static WeightedRows observed(Blocks blocks, UnitWeights weights) {
    return new WeightedRows(blocks, Rows::of, rows -> weights.of(rows.block()));
  }

  /** Returns {@code length} totals over all rows. */
  public double[] sum(int length, Accumulator accumulator) {
    // Locals, so that the pass does not capture the blocks themselves.
    Completion rowsOf = completion;
    RowWeights weightsOf = weights;
    return blocks.sum(
        length,
        (block, totals) -> {
          Rows rows = rowsOf.of(block);
          accumulator.add(rows, weightsOf.of(rows), totals);
        });
  }

  /** Returns these rows with a weight of zero wherever one of the variables has no value. */
  public WeightedRows having(List<String> variables) {
    RowWeights all = weights;
    return new WeightedRows(
        blocks,
        completion,
        rows -> {
          double[] kept = all.of(rows).clone();
          for (String variable : variables) {
            if (rows.isFull(variable)) {
              continue;
            }
            double[] values = rows.values(variable);
            for (int row = 0; row < kept.length; row++) {
              kept[row] = Double.isFinite(values[row]) ? kept[row] : 0;
            }
          }
          return kept;
        });
  }

  /** Returns the weight of the rows in which each variable is missing. */
  public double[] missing(List<String> variables) {
    return sum(
        variables.size(),
        (rows, rowWeights, totals) -> {
          for (int v = 0; v < totals.length; v++) {
            if (rows.isFull(variables.get(v))) {
              continue;
            }
            double[] values = rows.values(variables.get(v));
            for (int row = 0; row < values.length; row++) {
              totals[v] += Double.isNaN(values[row]) ? rowWeights[row] : 0;
            }
          }
        });
  }
}
