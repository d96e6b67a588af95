package io.fracimp.pipeline;

import static io.fracimp.pipeline.Samples.PIPELINE;
import static io.fracimp.pipeline.Samples.figures;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Workers;
import io.fracimp.core.math.Vectors;
import io.fracimp.estimators.Estimate;
import io.fracimp.models.ModelSpec;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class FractionalPropertiesTest {
  @Property(seed = "1", tries = 15)
  void aUnitsWeightsSumToOne(@ForAll long seed, @ForAll @IntRange(min = 2, max = 60) int budget) {
    Table data = Samples.lose(Samples.lose(Samples.incomplete(seed, 150), "v", seed), "g", seed);
    Table rows =
        Samples.released(
            PIPELINE.run(
                Job.on(data)
                    .impute("y", "z", "v", "g")
                    .covariates("x")
                    .imputation(Options.of("max_rows_per_unit", budget).with("draws", 5))));
    double[] sums = new double[data.size()];
    int[] counts = new int[data.size()];
    for (int row = 0; row < rows.size(); row++) {
      int unit = (int) rows.column("unit").value(row);
      sums[unit] += rows.column("fi_weight").value(row);
      counts[unit]++;
      for (Column column : data.columns()) {
        double value = rows.column(column.name()).value(row);
        assertThat(column.isMissing(unit) ? Double.isFinite(value) : value == column.value(unit))
            .isTrue();
      }
    }
    assertThat(sums).containsOnly(new double[] {1}, within(1e-12));
    assertThat(Arrays.stream(counts).max().orElseThrow()).isLessThanOrEqualTo(budget);
  }

  /**
   * The EM step fits each model to the weighted rows; at a fixed point it returns the same
   * parameters.
   */
  @Property(seed = "1", tries = 15)
  void theFitIsAFixedPointOfEm(@ForAll long seed, @ForAll @IntRange(max = 2) int family) {
    Options second =
        Options.of("formula", "z ~ x * y")
            .with(
                "family",
                List.of("cumulative", "continuation-ratio", "adjacent-category").get(family))
            .with("link", "probit");
    List<Options> models =
        List.of(Options.of("formula", "g ~ x"), Options.of("formula", "y ~ x + g"), second);
    Job job =
        Job.on(Samples.lose(Samples.incomplete(seed, 400), "g", seed))
            .design(Options.of("weight", "w"));
    for (Options model : models) {
      job = job.model(ModelSpec.of(model));
    }
    Result result = PIPELINE.run(job);
    for (int t = 0; t < models.size(); t++) {
      Result step =
          PIPELINE.run(
              Job.on(Samples.released(result))
                  .design(Options.of("weight", "fi_weight"))
                  .analysis(Analysis.of(models.get(t).with("estimand", "regression"))));
      result
          .models()
          .get(0)
          .models()
          .get(t)
          .coefficients()
          .forEach(
              (term, value) ->
                  assertThat(step.estimate("regression", term).value())
                      .isCloseTo(value, within(1e-8)));
    }
  }

  @Property(seed = "1", tries = 10)
  void withNothingMissingResultsAreTheCompleteDataOnes(@ForAll long seed) {
    Table data = Samples.complete(seed, 200);
    Job plain = Samples.analyses(Job.on(data).design(Options.of("weight", "w")));
    Samples.assertSame(Samples.job(data), plain, 1e-13);
    Samples.assertSame(plain.impute("y", "z").covariates("x"), plain, 1e-13);
    assertThat(figures(PIPELINE.run(Samples.job(data)), Estimate::missingInformation))
        .containsOnly(new double[] {0}, within(1e-12));
  }

  /** The two differ by terms of order 1/n. */
  @Property(seed = "1", tries = 2)
  void linearizationAgreesWithTheJackknife(@ForAll long seed) {
    Job job =
        Job.on(Samples.lose(Samples.incomplete(seed, 900), "v", seed))
            .design(Options.of("weight", "w"))
            .model("v ~ x")
            .model(ModelSpec.of("y ~ x + v").with("shift", 0.5))
            .model("z ~ v + y")
            .imputation(Options.of("draws", 4));
    job =
        Samples.analyses(job)
            .analysis(Analysis.of("regression").with("formula", "z ~ y + v"))
            .analysis(Analysis.of("independence", "y", "z"))
            .analysis(Analysis.of("total", "v"));
    assertRatios(job, job.variance("jackknife"), 0.04);
  }

  /** A standard error from 600 replicates has a relative error of 2.9%; from 200 groups, 5%. */
  @Property(seed = "1", tries = 2)
  void linearizationAgreesWithRandomReplicates(@ForAll long seed) {
    Job job =
        Samples.job(Samples.incomplete(seed, 700)).design(Options.of("strata", "g")).seed(seed);
    assertRatios(
        job, job.variance(Options.of("method", "bootstrap").with("replicates", 600)), 4 * 0.029);
    assertRatios(
        job, job.variance(Options.of("method", "jackknife").with("groups", 200)), 4 * 0.05);
  }

  @Test
  void influenceIsTheDerivativeByEachDesignWeight() {
    Table data = Samples.incomplete(3, 70);
    Function<Table, Job> job =
        table ->
            Samples.job(table).analysis(Analysis.of("regression").with("formula", "z ~ y + v"));
    double[] errors = figures(PIPELINE.run(job.apply(data)), Estimate::standardError);
    double[] squares = new double[errors.length];
    for (int unit = 0; unit < data.size(); unit++) {
      int changed = unit;
      Function<Double, double[]> at =
          factor ->
              figures(
                  PIPELINE.run(
                      job.apply(
                          Samples.change(data, "w", (row, w) -> row == changed ? w * factor : w))),
                  Estimate::value);
      double[] influence = Vectors.scaled(Vectors.plus(at.apply(1.001), -1, at.apply(0.999)), 500);
      Vectors.addScaled(squares, 70.0 / 69, Vectors.product(influence, influence));
    }
    assertThat(errors)
        .containsExactly(Arrays.stream(squares).map(Math::sqrt).toArray(), within(1e-6));
  }

  @Test
  void aFrequencyIsThatManyUnits() {
    Table counted = Samples.incomplete(1, 150).with(Samples.numbers("n", 150, row -> row % 4));
    Table expanded =
        Samples.rows(
            counted,
            IntStream.range(0, 150)
                .flatMap(row -> IntStream.range(0, row % 4).map(copy -> row))
                .toArray());
    Job byCount = Samples.job(counted).design(Options.of("frequency", "n"));
    Samples.assertSame(byCount, Samples.job(expanded), 1e-10);
    Samples.assertSame(
        byCount.variance("jackknife"), Samples.job(expanded).variance("jackknife"), 1e-9);
    assertRatios(
        byCount,
        byCount.variance(Options.of("method", "bootstrap").with("replicates", 600)),
        4 * 0.029);
  }

  @Test
  void anyNumberOfThreadsGivesTheSameBits() {
    Job job =
        Samples.analyses(
            Job.on(Samples.lose(Samples.incomplete(1, 3000), "v", 1))
                .impute("y", "z", "v")
                .covariates("x + g")
                .imputation(Options.of("max_rows_per_unit", 8)));
    for (Job each :
        List.of(job, job.variance(Options.of("method", "bootstrap").with("replicates", 6)))) {
      Function<Integer, List<Result.Estimates>> run =
          threads ->
              Pipeline.create(binder -> binder.bind(Workers.class).toInstance(Workers.of(threads)))
                  .run(each)
                  .tables();
      assertThat(run.apply(5)).isEqualTo(run.apply(1));
    }
  }

  /**
   * With one variable missing completely at random and no covariates, the fraction is the share
   * missing.
   */
  @Test
  void missingInformationHasItsClosedForm() {
    Table data =
        Samples.change(Samples.complete(1, 1000), "y", (row, y) -> row % 10 < 3 ? Double.NaN : y);
    assertThat(
            figures(
                PIPELINE.run(Job.on(data).model("y ~ 1").analysis(Analysis.of("proportions", "y"))),
                Estimate::missingInformation))
        .containsOnly(new double[] {0.3}, within(1e-3));
  }

  private static void assertRatios(Job first, Job second, double tolerance) {
    double[] errors = figures(PIPELINE.run(first), Estimate::standardError);
    double[] others = figures(PIPELINE.run(second), Estimate::standardError);
    assertThat(
            IntStream.range(0, errors.length)
                .mapToDouble(term -> others[term] / errors[term])
                .toArray())
        .containsOnly(new double[] {1}, within(tolerance));
  }
}
