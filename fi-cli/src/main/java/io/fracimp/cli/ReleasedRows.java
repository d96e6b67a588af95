package io.fracimp.cli;

import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.Table;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A strategy whose imputations were made earlier: the rows of a release, as they are. */
final class ReleasedRows implements ImputationStrategy {
  private static final long serialVersionUID = 1L;

  private final List<Table> sets;
  private final boolean multiple;

  ReleasedRows(List<Table> sets, boolean multiple) {
    this.sets = sets;
    this.multiple = multiple;
  }

  @Override
  public String name() {
    return "released";
  }

  @Override
  public boolean isMultiple() {
    return multiple;
  }

  @Override
  public Imputation impute(ImputationTask task) {
    List<CompletedData> datasets = new ArrayList<>();
    for (Table set : sets) {
      List<Column> columns = task.analysed().stream().map(set::column).toList();
      List<Rows> rows =
          task.context()
              .workers()
              .map(task.blocks().size(), index -> complete(task.blocks().get(index), columns));
      if (datasets.isEmpty()) {
        noteLoss(task, columns, set.size() - rows.stream().mapToInt(Rows::size).sum());
      }
      datasets.add(CompletedData.fixed(block -> rows.get(block.index()), RowWeights.ones()));
    }
    return Imputation.of(
        datasets, task.analysed().stream().map(task.data().schema()::variable).toList());
  }

  private static Rows complete(UnitBlock block, List<Column> columns) {
    int[] counts =
        IntStream.range(block.first(), block.first() + block.size())
            .map(row -> columns.stream().anyMatch(column -> column.isMissing(row)) ? 0 : 1)
            .toArray();
    int[] kept = IntStream.range(0, counts.length).filter(unit -> counts[unit] > 0).toArray();
    return Rows.of(
        block,
        counts,
        columns.stream()
            .map(
                column ->
                    Column.of(
                        column.variable(),
                        kept.length,
                        row -> column.value(block.first() + kept[row])))
            .toList());
  }

  private static void noteLoss(ImputationTask task, List<Column> columns, int lost) {
    String names =
        String.join(
            " or ",
            columns.stream()
                .filter(column -> column.missingCount() > 0)
                .map(Column::name)
                .toList());
    if (lost == task.data().size()) {
      throw new EstimationException("every row of the release lacks " + names);
    }
    if (lost > 0) {
      task.context()
          .notes()
          .add(
              lost
                  + " of the release's "
                  + task.data().size()
                  + " rows were left out of every analysis because they lack "
                  + names
                  + ", which the release does not impute.");
    }
  }
}
