package io.fracimp.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.RandomStream;
import io.fracimp.core.rows.Release;
import io.fracimp.core.rows.Rows;
import io.fracimp.estimators.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Generated samples, and what the tests do to them. */
final class Samples {
  static final Pipeline PIPELINE = Pipeline.create();
  static final Variable Y = Variable.ordinal("y", "1", "2", "3");
  static final Variable Z = Variable.ordinal("z", "1", "2", "3");
  static final Variable G = Variable.nominal("g", "a", "b", "c");

  private Samples() {}

  /** Returns complete data: weight w, covariates x and g, items y and z, and a continuous v. */
  static Table complete(long seed, int size) {
    RandomStream random = RandomStream.of(seed, "sample");
    Column x = numbers("x", size, row -> random.normal());
    Column g = Column.of(G, size, row -> random.below(3));
    Column y =
        Column.of(Y, size, row -> level(0.8 * x.value(row) + 0.4 * g.value(row) - 0.4, random));
    Column z =
        Column.of(Z, size, row -> level(0.9 * (y.value(row) - 1) - 0.5 * x.value(row), random));
    return Table.of(
        x,
        g,
        y,
        z,
        numbers("v", size, row -> x.value(row) + z.value(row) + random.normal()),
        numbers("w", size, row -> 1 + 2 * random.uniform()));
  }

  /** Returns the same data with y and z missing at random given x, in no monotone pattern. */
  static Table incomplete(long seed, int size) {
    return lose(lose(complete(seed, size), "y", seed), "z", seed);
  }

  static Table lose(Table table, String name, long seed) {
    RandomStream random = RandomStream.of(seed, name);
    return change(
        table,
        name,
        (row, value) ->
            random.uniform() < 1 / (1 + Math.exp(1.2 - 0.7 * table.column("x").value(row)))
                ? Double.NaN
                : value);
  }

  static int level(double predictor, RandomStream random) {
    double u = random.uniform();
    double latent = predictor + Math.log(u / (1 - u));
    return latent < -0.7 ? 0 : latent < 0.7 ? 1 : 2;
  }

  static Column numbers(String name, int size, IntToDoubleFunction cell) {
    return Column.of(Variable.continuous(name), size, cell);
  }

  interface Cell {
    double of(int row, double value);
  }

  static Table change(Table table, String name, Cell cell) {
    Column column = table.column(name);
    return table.with(
        Column.of(column.variable(), table.size(), row -> cell.of(row, column.value(row))));
  }

  static Table rows(Table table, int[] picked) {
    return Table.of(
        table.columns().stream()
            .map(
                column ->
                    Column.of(column.variable(), picked.length, row -> column.value(picked[row])))
            .toList());
  }

  static Job analyses(Job job) {
    return job.analysis(Analysis.of("proportions", "y"))
        .analysis(Analysis.of("association", "y", "z"))
        .analysis(Analysis.of("mean", "z").by("g"));
  }

  /** Returns the standard job: two models, design weights, and a few analyses. */
  static Job job(Table table) {
    return analyses(
        Job.on(table).design(Options.of("weight", "w")).model("y ~ x + g").model("z ~ x + y"));
  }

  static double[] figures(Result result, ToDoubleFunction<Estimate> figure) {
    return result.tables().stream()
        .flatMap(table -> table.estimates().stream())
        .mapToDouble(figure)
        .toArray();
  }

  static void assertSame(Job first, Job second, double tolerance) {
    Result a = PIPELINE.run(first);
    Result b = PIPELINE.run(second);
    assertThat(figures(a, Estimate::value))
        .doesNotContain(Double.NaN)
        .containsExactly(figures(b, Estimate::value), within(tolerance));
    assertThat(figures(a, Estimate::standardError))
        .containsExactly(figures(b, Estimate::standardError), within(tolerance));
  }

  /** Returns the release's rows as a table, with the columns {@code unit} and {@code fi_weight}. */
  static Table released(Result result) {
    Release release = result.release();
    List<Rows> blocks = release.blocks().stream().map(release.completions().get(0)::of).toList();
    Function<Function<Rows, double[]>, double[]> joined =
        values -> blocks.stream().map(values).flatMapToDouble(Arrays::stream).toArray();
    List<Column> columns = new ArrayList<>();
    release
        .blocks()
        .get(0)
        .table()
        .schema()
        .variables()
        .forEach(
            variable ->
                columns.add(
                    Column.of(variable, joined.apply(rows -> rows.values(variable.name())))));
    columns.add(
        Column.of(
            Variable.continuous("unit"),
            joined.apply(
                rows ->
                    rows.spread(
                        IntStream.range(0, rows.block().size())
                            .mapToDouble(rows.block()::number)
                            .toArray()))));
    columns.add(Column.of(Variable.continuous("fi_weight"), joined.apply(release::weights)));
    return Table.of(columns);
  }
}
