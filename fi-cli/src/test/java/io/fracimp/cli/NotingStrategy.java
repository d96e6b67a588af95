package io.fracimp.cli;

import io.fracimp.core.Option;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import java.util.List;

/** A third party's strategy, which notes the levels of a column that only its own key names. */
public final class NotingStrategy implements ImputationStrategy {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "noting";
  }

  @Override
  public List<Option> options() {
    return List.of(new Option("column", "the column to note"));
  }

  @Override
  public Imputation impute(ImputationTask task) {
    task.context()
        .notes()
        .add(
            task.data()
                .column(task.options().requiredText("column"))
                .variable()
                .levels()
                .toString());
    return Imputation.of(List.of(CompletedData.fixed(Rows::of, RowWeights.ones())), List.of());
  }
}
