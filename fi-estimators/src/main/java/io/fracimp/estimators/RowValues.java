package io.fracimp.estimators;

import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * A number for each row and term, made one term at a time so that few are in memory at once.
 * Thread-safe.
 *
 * @param terms the number of terms
 */
public record RowValues(int terms, Source source) implements Serializable {
  /** Makes the values. Called from many threads. */
  @FunctionalInterface
  public interface Source extends Serializable {
    /** Returns a function from a term to a new array of its finite value in each row. */
    IntFunction<double[]> of(Rows rows);
  }

  /** Returns each unit's weighted sum over its rows. */
  public UnitValues unitTotals(Completion completion, RowWeights weights) {
    return block -> {
      Rows rows = completion.of(block);
      double[] rowWeights = weights.of(rows);
      IntFunction<double[]> values = source.of(rows);
      double[][] totals = new double[terms][];
      Arrays.setAll(totals, term -> rows.unitTotals(rowWeights, values.apply(term)));
      return totals;
    };
  }
}
