package io.fracimp.estimators.strategy;

import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.Notes;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps the units that have every variable the job's analyses use. */
public final class CompleteCase implements ImputationStrategy {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "complete-case";
  }

  @Override
  public String summary() {
    return "keeps the units that have every analysed variable";
  }

  @Override
  public boolean usesModels() {
    return false;
  }

  @Override
  public Imputation impute(ImputationTask task) {
    return of(task.counts(), task.analysed(), task.context().notes());
  }

  /** Returns the complete cases among observed rows that are weighted by their numbers of units. */
  public static Imputation of(WeightedRows counts, List<String> analysed, Notes notes) {
    List<String> variables = List.copyOf(analysed);
    Completion complete = Completion.remembering(block -> complete(block, variables));
    double[] sums =
        counts.sum(
            2,
            (rows, units, totals) -> {
              totals[0] += Vectors.sum(complete.of(rows.block()).spread(units));
              totals[1] += Vectors.sum(units);
            });
    double kept = sums[0];
    double all = sums[1];
    if (kept < all) {
      double[] missing = counts.missing(variables);
      List<String> lacking =
          IntStream.range(0, missing.length)
              .filter(v -> missing[v] > 0)
              .mapToObj(variables::get)
              .toList();
      String names = String.join(", ", lacking);
      if (kept == 0) {
        throw new EstimationException(
            "no unit has all of " + names + ", so there are no complete cases");
      }
      notes.add(
          (long) (all - kept)
              + " of "
              + (long) all
              + " units were left out because they lack "
              + (lacking.size() > 1 ? "one of " : "")
              + names
              + ".");
    }
    return Imputation.of(List.of(CompletedData.fixed(complete, RowWeights.ones())), List.of());
  }

  private static Rows complete(UnitBlock block, List<String> variables) {
    int[] counts = new int[block.size()];
    Arrays.fill(counts, 1);
    for (String variable : variables) {
      Column column = block.table().column(variable);
      for (int unit = 0; unit < counts.length; unit++) {
        counts[unit] = column.isMissing(block.first() + unit) ? 0 : counts[unit];
      }
    }
    return Rows.of(block, counts, List.of());
  }
}
