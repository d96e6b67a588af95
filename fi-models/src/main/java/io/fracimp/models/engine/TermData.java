package io.fracimp.models.engine;

import io.fracimp.core.math.Vectors;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A term's entries for a run of units or rows.
 *
 * @param columns each entry's column from 1, or 0 for none; null for a term of one dense column
 * @param values each entry's value; null for a term of indicators
 */
record TermData(int width, int @Nullable [] columns, double @Nullable [] values) {
  /** Works out the entries from each factor's cells. */
  static TermData of(
      MatrixTerm term, Function<String, double[]> cellsOf, IntFunction<String> place) {
    int[] columns = null;
    double[] values = null;
    int stride = 1;
    for (MatrixTerm.Part part : term.parts()) {
      double[] cells = cellsOf.apply(part.factor().variable());
      if (part.kind() == MatrixTerm.Kind.NUMBER) {
        for (int i = 0; i < cells.length; i++) {
          cells[i] = part.value(cells[i]) * (values == null ? 1 : values[i]);
          if (!Double.isFinite(cells[i])) {
            throw term.undefinedAt(place.apply(i));
          }
        }
        values = cells;
      } else {
        int[] combined = new int[cells.length];
        for (int i = 0; i < cells.length; i++) {
          int own = part.column(cells[i]);
          int before = columns == null ? 1 : columns[i];
          combined[i] = own == 0 || before == 0 ? 0 : before + (own - 1) * stride;
        }
        columns = combined;
        stride *= part.labels().size();
      }
    }
    return new TermData(term.width(), columns, values);
  }

  int column(int i) {
    return columns == null ? 1 : columns[i];
  }

  double value(int i) {
    return values == null ? 1 : values[i];
  }

  /** Returns the entries at some positions. */
  TermData gather(int[] positions, int from, int to) {
    int[] someColumns = columns == null ? null : new int[to - from];
    double[] someValues = values == null ? null : new double[to - from];
    for (int i = from; someColumns != null && i < to; i++) {
      someColumns[i - from] = column(positions[i]);
    }
    for (int i = from; someValues != null && i < to; i++) {
      someValues[i - from] = value(positions[i]);
    }
    return new TermData(width, someColumns, someValues);
  }

  /**
   * Adds the term times its slopes to each entry of {@code target}; {@code at} picks the entries,
   * if given.
   */
  void addProduct(double[] parameters, int start, int @Nullable [] at, double[] target) {
    if (columns == null && values != null && at == null) {
      Vectors.addScaled(target, parameters[start], values);
      return;
    }
    double[] slopes = new double[width + 1];
    System.arraycopy(parameters, start, slopes, 1, width);
    for (int i = 0; i < target.length; i++) {
      int entry = at == null ? i : at[i];
      target[i] += slopes[column(entry)] * value(entry);
    }
  }

  /**
   * Adds each column's inner product with {@code weights} to the totals from {@code start}, {@code
   * stride} apart.
   */
  void addTotals(double[] weights, int @Nullable [] at, double[] totals, int start, int stride) {
    if (columns == null && values != null && at == null) {
      totals[start] += Vectors.dot(weights, values);
      return;
    }
    double[] sums = new double[width + 1];
    for (int i = 0; i < weights.length; i++) {
      int entry = at == null ? i : at[i];
      sums[column(entry)] += weights[i] * value(entry);
    }
    for (int column = 0; column < width; column++) {
      totals[start + column * stride] += sums[column + 1];
    }
  }

  /** Returns {@code weights} times this term's values. */
  double[] weigh(double[] weights) {
    return values == null ? weights : Vectors.product(weights, values);
  }

  /**
   * Adds this term's weighted cross-products with another to a matrix, from {@code corner}.
   *
   * @param weighed the result of {@link #weigh}
   */
  void addCrossProducts(double[] weighed, TermData other, double[] matrix, int corner, int stride) {
    if (columns == null) {
      other.addTotals(weighed, null, matrix, corner, 1);
      return;
    }
    for (int i = 0; i < weighed.length; i++) {
      int own = columns[i];
      int theirs = other.column(i);
      if (own > 0 && theirs > 0) {
        matrix[corner + (own - 1) * stride + theirs - 1] += weighed[i] * other.value(i);
      }
    }
  }
}
