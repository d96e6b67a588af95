package io.fracimp.pipeline;

import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.ReplicateScale;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Variable;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.Release;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.CompletedData;
import io.fracimp.pipeline.internal.Plan;
import io.fracimp.variance.FittedReplicates;
import io.fracimp.variance.Inference;
import io.fracimp.variance.VarianceTask;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One imputation with its inference, as a release. Replicates are fitted when they are first
 * needed.
 */
final class Run implements Release {
  final VarianceTask task;
  private final Inference inference;
  private final boolean multiple;
  private @Nullable FittedReplicates replicates;

  Run(VarianceTask task, Inference inference, boolean multiple) {
    this.task = task;
    this.inference = inference;
    this.multiple = multiple;
  }

  /** Refuses rows that still lack an analysed value, whatever strategy made them. */
  static void check(VarianceTask task, List<String> analysed) {
    CompletedData data = task.imputation().datasets().get(0);
    WeightedRows rows =
        new WeightedRows(
            Blocks.of(task.blocks(), task.context().workers()),
            data.rows(),
            RowWeights.ones().times(counted(task.design())));
    Plan.requireComplete(rows, analysed);
    if (!task.imputation().filled().isEmpty()) {
      Plan.noteLargeFractions(task.design().clusters(), task.context().notes());
    }
  }

  /** Marks the units that have a weight in the full sample or in one of the survey's replicates. */
  private static UnitWeights counted(SurveyDesign design) {
    List<Column> replicates = design.replicateWeights();
    return block ->
        IntStream.range(block.first(), block.first() + block.size())
            .mapToDouble(
                row ->
                    design.weight(row) > 0
                            || (design.frequency(row) > 0
                                && replicates.stream().anyMatch(column -> column.value(row) != 0))
                        ? 1
                        : 0)
            .toArray();
  }

  @Override
  public List<UnitBlock> blocks() {
    return task.blocks();
  }

  @Override
  public List<Variable> filled() {
    return task.imputation().filled();
  }

  @Override
  public List<Completion> completions() {
    return task.imputation().datasets().stream().map(CompletedData::rows).toList();
  }

  @Override
  public boolean isMultiple() {
    return multiple;
  }

  @Override
  public Options design() {
    return task.design().options();
  }

  @Override
  public double[] weights(Rows rows) {
    return task.imputation().datasets().get(0).weights().times(task.design().weights()).of(rows);
  }

  @Override
  public ReplicateScale replicateScale() {
    return replicates().scale();
  }

  @Override
  public double[] replicateWeights(Rows rows, int replicate) {
    return replicates().weights().get(replicate).of(rows);
  }

  private synchronized FittedReplicates replicates() {
    if (replicates == null) {
      replicates = inference.replicates().get();
    }
    return replicates;
  }
}
