package io.fracimp.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.fracimp.core.Column;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Workers;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.Solution;
import io.fracimp.estimators.Term;
import io.fracimp.models.ModelCatalog;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * The tests of an {@link Estimand}. Their sample has ordinal {@code y} and {@code z}, nominal
 * {@code g}, and continuous {@code x} and {@code v}.
 */
public interface EstimandContract extends PluginContract<Estimand> {
  /** Returns the analysis's keys, such as {@code of}. */
  Options options();

  /** Returns the data: the contract's sample, with any columns that the estimand needs added. */
  default Table data(Table sample) {
    return sample;
  }

  /** Terms are distinct, and each estimate is finite and within its term's range. */
  @Test
  default void namesItsEstimates() {
    Table table = data(Sample.complete());
    Solution solution = solve(table, rows(UnitBlock.split(table), Sample.nudged(table, 0, 0)));
    assertEquals(
        solution.estimates().length,
        solution.terms().stream().map(Term::name).distinct().count(),
        "distinct terms, one per estimate");
    for (int i = 0; i < solution.terms().size(); i++) {
      Term term = solution.terms().get(i);
      assertTrue(
          solution.estimates()[i] >= term.lower() && solution.estimates()[i] <= term.upper(),
          term + " is " + solution.estimates()[i]);
    }
  }

  /**
   * The same weights replicate the pivots, and a row's influence is the derivative by its weight.
   */
  @Test
  default void influenceAgreesWithReplicates() {
    Table table = data(Sample.complete());
    List<UnitBlock> blocks = UnitBlock.split(table);
    Solution solution = solve(table, rows(blocks, Sample.nudged(table, 0, 0)));
    double[] same = solution.replicate(rows(blocks, Sample.nudged(table, 0, 0)));
    IntFunction<double[]> influence = solution.influence().source().of(Rows.of(blocks.get(0)));
    for (int row = 0; row < 8; row++) {
      double[] change =
          Vectors.plus(
              solution.replicate(rows(blocks, Sample.nudged(table, row, 0.05))),
              -1,
              solution.replicate(rows(blocks, Sample.nudged(table, row, -0.05))));
      for (int term = 0; term < same.length; term++) {
        double[] values = influence.apply(term);
        String name = solution.terms().get(term).name();
        Checks.close(
            solution.pivots()[term], same[term], 1e-8, 1, name + " under the same weights");
        Checks.close(
            change[term] / (0.1 * table.column("w").value(row)),
            values[row],
            1e-3,
            Math.sqrt(Vectors.dot(values, values) / values.length),
            "the influence of row " + row + " on " + name);
      }
    }
  }

  /** A row with no weight counts for nothing, even if it has no values; domains rely on that. */
  @Test
  default void passesOverRowsWithNoWeight() {
    Table table = data(Sample.complete());
    UnitWeights weights =
        UnitWeights.of(IntStream.range(0, table.size()).mapToDouble(row -> row % 3).toArray());
    Table blanked =
        Table.of(
            table.columns().stream()
                .map(
                    column ->
                        Column.of(
                            column.variable(),
                            table.size(),
                            row -> row % 3 == 0 ? Double.NaN : column.value(row)))
                .toList());
    Solution solution = solve(blanked, rows(UnitBlock.split(blanked), weights));
    assertArrayEquals(
        solve(table, rows(UnitBlock.split(table), weights)).estimates(),
        solution.estimates(),
        1e-8);
    assertTrue(
        Double.isFinite(
            Vectors.sum(
                solution
                    .influence()
                    .source()
                    .of(Rows.of(UnitBlock.split(blanked).get(0)))
                    .apply(0))),
        "an influence is not finite");
  }

  private Solution solve(Table table, WeightedRows rows) {
    return plugin().bind(options(), table.schema(), ModelCatalog.load()).solve(rows, new Notes());
  }

  private static WeightedRows rows(List<UnitBlock> blocks, UnitWeights weights) {
    return WeightedRows.observed(Blocks.of(blocks, Workers.of(1)), weights);
  }
}
