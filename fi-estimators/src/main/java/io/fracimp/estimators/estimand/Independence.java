package io.fracimp.estimators.estimand;

import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.Estimator;
import io.fracimp.estimators.RowValues;
import io.fracimp.estimators.Solution;
import io.fracimp.estimators.Term;
import io.fracimp.models.ModelCatalog;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The test of independence z = (C − D) / standard error, with the null and the non-null standard
 * error.
 *
 * <p>Under independence C − D is, to first order, the mean of a cell score s = 2 a<sub>r</sub>
 * b<sub>c</sub>, where a and b are a margin's share below a level less its share above. The null
 * variance is that of this mean, through the design and the imputation, times the ratio of the
 * score's variance under independence to its variance in the table. For a complete simple random
 * sample this is Kendall's null variance.
 */
public final class Independence implements Estimand {
  private static final long serialVersionUID = 1L;
  private static final List<Term> TERMS =
      Stream.of("null", "non-null")
          .map(name -> Term.named(name).between(-1, 1).testedAgainst(0))
          .toList();

  @Override
  public String name() {
    return "independence";
  }

  @Override
  public String summary() {
    return "the z test of C - D, with null and non-null standard error";
  }

  @Override
  public List<Option> options() {
    return List.of(Of.ORDERED_PAIR);
  }

  @Override
  public Estimator bind(Options options, Schema schema, ModelCatalog catalog) {
    CrossTable table = CrossTable.of(Of.ordered(options, schema, 2, 2));
    return new Estimator(
        table.names(),
        (rows, notes) -> {
          double[][] scores = nullScores(table.proportions(table.totals(rows)));
          return new Test(
              TableSolution.of(
                  table,
                  TERMS,
                  shares ->
                      new double[] {
                        IntStream.range(0, shares.length)
                            .mapToDouble(row -> Vectors.dot(shares[row], scores[row]))
                            .sum(),
                        Pairs.of(shares).difference()
                      },
                  rows,
                  notes));
        });
  }

  private static double[][] nullScores(double[][] table) {
    double[] rows = Pairs.rowMargin(table);
    double[] columns = new double[table[0].length];
    Arrays.stream(table).forEach(row -> Vectors.addScaled(columns, 1, row));
    double[] a = ridits(rows);
    double[] b = ridits(columns);
    double mean = 0;
    double square = 0;
    for (int row = 0; row < a.length; row++) {
      mean += a[row] * Vectors.dot(table[row], b);
      square += a[row] * a[row] * Vectors.dot(table[row], Vectors.product(b, b));
    }
    double independent =
        Vectors.dot(rows, Vectors.product(a, a)) * Vectors.dot(columns, Vectors.product(b, b));
    double variance = square - mean * mean;
    double factor = variance > 1e-12 * square ? 2 * Math.sqrt(independent / variance) : Double.NaN;
    return Arrays.stream(a)
        .mapToObj(score -> Vectors.scaled(b, factor * score))
        .toArray(double[][]::new);
  }

  private static double[] ridits(double[] margin) {
    return IntStream.range(0, margin.length)
        .mapToDouble(
            level ->
                Arrays.stream(margin, 0, level).sum()
                    - Arrays.stream(margin, level + 1, margin.length).sum())
        .toArray();
  }

  private record Test(TableSolution statistics) implements Solution {
    @Override
    public List<Term> terms() {
      return TERMS;
    }

    @Override
    public double[] estimates() {
      double[] pivots = pivots();
      return new double[] {Double.isNaN(pivots[0]) ? Double.NaN : pivots[1], pivots[1]};
    }

    @Override
    public double[] pivots() {
      return statistics.estimates();
    }

    @Override
    public RowValues influence() {
      return statistics.influence();
    }

    @Override
    public double[] replicate(WeightedRows rows) {
      return statistics.replicate(rows);
    }
  }
}
