package io.fracimp.studies.bench;

import io.fracimp.core.Column;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.Workers;
import io.fracimp.core.math.Objective;
import io.fracimp.core.math.RandomStream;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.models.Margin;
import io.fracimp.models.Model;
import io.fracimp.models.ModelCatalog;
import io.fracimp.models.ModelSpec;
import io.fracimp.models.engine.Screening;
import io.fracimp.models.engine.Structure;
import io.fracimp.models.engine.WeightedLikelihood;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * One pass of a five-level logit model with 20 covariates on one thread, in nanoseconds per row.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(Kernels.ROWS)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xmn64m"})
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
public class Kernels {
  static final int ROWS = 50_000;
  private static final int COVARIATES = 20;

  /** The kernel to measure. */
  @Param({"scalar", "vector"})
  public String kernel = "scalar";

  private final WeightedRows rows;
  private final Model model;
  private final double[] point;
  private @Nullable WeightedLikelihood likelihood;

  /** Makes the data. */
  public Kernels() {
    RandomStream random = RandomStream.of(1, "kernels");
    List<Column> columns =
        new ArrayList<>(
            List.of(
                Column.of(
                    Variable.ordinal("y", "1", "2", "3", "4", "5"), ROWS, row -> random.below(5))));
    IntStream.rangeClosed(1, COVARIATES)
        .forEach(
            i ->
                columns.add(Column.of(Variable.continuous("x" + i), ROWS, row -> random.normal())));
    Table table = Table.of(columns);
    rows =
        new WeightedRows(
            Blocks.of(UnitBlock.split(table), Workers.of(1)),
            Rows::of,
            RowWeights.ones().remembered());
    model =
        Model.bind(
            ModelSpec.of("y ~ " + covariates(COVARIATES)),
            ModelCatalog.load(),
            Margin.of(table.schema().variables(), rows));
    point = Arrays.stream(model.start()).map(start -> start + 0.1).toArray();
  }

  static String covariates(int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> "x" + i)
        .collect(Collectors.joining(" + "));
  }

  /** Lays the model over the rows, which is when its kernel is chosen. */
  @Setup
  public void chooseKernel() {
    System.setProperty("fracimp.kernel", kernel);
    Structure structure = Structure.of(model);
    likelihood = new WeightedLikelihood(structure, Screening.of(structure, rows), rows, 1, null);
  }

  /** The likelihood and its gradient. */
  @Benchmark
  public Objective.Slope gradient() {
    return Objects.requireNonNull(likelihood).at(point);
  }

  /** The information matrix. */
  @Benchmark
  public double[] information() {
    return Objects.requireNonNull(likelihood).information(point);
  }
}
