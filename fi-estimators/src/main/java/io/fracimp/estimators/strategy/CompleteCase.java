package io.fracimp.estimators.strategy;

import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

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
    List<Column> columns =
        task.analysed().stream()
            .map(task.data()::column)
            .filter(column -> column.missingCount() > 0)
            .toList();
    List<Rows> rows =
        task.context()
            .workers()
            .map(task.blocks().size(), index -> complete(task.blocks().get(index), columns));
    double kept = 0;
    double all = 0;
    UnitWeights counts = task.design().counts();
    for (Rows block : rows) {
      double[] units = counts.of(block.block());
      kept += Vectors.sum(block.spread(units));
      all += Vectors.sum(units);
    }
    String names = columns.stream().map(Column::name).collect(Collectors.joining(", "));
    if (kept == 0) {
      throw new EstimationException(
          "no unit has all of " + names + ", so there are no complete cases");
    }
    if (kept < all) {
      task.context()
          .notes()
          .add(
              (long) (all - kept)
                  + " of "
                  + (long) all
                  + " units were left out because they lack "
                  + (columns.size() > 1 ? "one of " : "")
                  + names
                  + ".");
    }
    return Imputation.of(
        List.of(CompletedData.fixed(block -> rows.get(block.index()), RowWeights.ones())),
        List.of());
  }

  private static Rows complete(UnitBlock block, List<Column> columns) {
    int[] counts = new int[block.size()];
    Arrays.fill(counts, 1);
    for (Column column : columns) {
      for (int unit = 0; unit < counts.length; unit++) {
        counts[unit] = column.isMissing(block.first() + unit) ? 0 : counts[unit];
      }
    }
    return Rows.of(block, counts, List.of());
  }
}
