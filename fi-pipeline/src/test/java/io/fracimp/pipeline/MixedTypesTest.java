package io.fracimp.pipeline;

import static io.fracimp.pipeline.Samples.PIPELINE;
import static io.fracimp.pipeline.Samples.figures;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.RandomStream;
import io.fracimp.core.math.Vectors;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.FitSummary;
import io.fracimp.estimators.ModelSummary;
import io.fracimp.models.ModelSpec;
import io.fracimp.models.Regression;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MixedTypesTest {
  @Test
  void sampledCompletionsApproachTheEnumeratedAnswer() {
    RandomStream random = RandomStream.of(1, "items");
    Table data = Samples.complete(1, 400);
    Column trait = data.column("v");
    for (int item = 0; item < 6; item++) {
      data =
          data.with(
              Column.of(
                  Variable.ordinal("q" + item, "1", "2", "3"),
                  400,
                  row ->
                      random.uniform() < (row % 3 == 0 ? 0.7 : 0.1)
                          ? Double.NaN
                          : Samples.level(trait.value(row) - 1, random)));
    }
    Job job =
        Job.on(data)
            .impute("q0", "q1", "q2", "q3", "q4", "q5")
            .covariates("x")
            .analysis(Analysis.of("proportions", "q0", "q5"))
            .analysis(Analysis.of("association", "q1", "q2"));
    Result exact = PIPELINE.run(job.imputation(Options.of("max_rows_per_unit", 729)));
    double[] values = figures(exact, Estimate::value);
    double[] errors = figures(exact, Estimate::standardError);
    double[] gaps =
        IntStream.of(4, 16, 64, 256)
            .mapToDouble(
                budget ->
                    Math.sqrt(
                        IntStream.range(0, 4)
                            .mapToDouble(
                                seed -> {
                                  double[] sampled =
                                      figures(
                                          PIPELINE.run(
                                              job.seed(seed)
                                                  .imputation(
                                                      Options.of("max_rows_per_unit", budget))),
                                          Estimate::value);
                                  return IntStream.range(0, values.length)
                                      .mapToDouble(
                                          term ->
                                              Math.pow(
                                                  (sampled[term] - values[term]) / errors[term], 2))
                                      .average()
                                      .orElseThrow();
                                })
                            .average()
                            .orElseThrow()))
            .toArray();
    for (int i = 1; i < gaps.length; i++) {
      assertThat(gaps[i]).isPositive().isLessThan(gaps[i - 1]);
    }
    assertThat(gaps[3]).as("root mean square gap in standard errors").isLessThan(0.02);
  }

  /**
   * With v missing and a complete u, the likelihood of v and u given v factorises the other way
   * round, so the maximum likelihood mean is the regression estimator (Anderson, 1957).
   */
  @ParameterizedTest
  @CsvSource({"stratified, 20, 1, 0.1", "stratified, 20, 0.1, 0.1", "independent, 400, 1, 0.2"})
  void anIncompleteCovariateGivesAndersonsEstimate(
      String sampling, int draws, double noise, double tolerance) {
    RandomStream random = RandomStream.of(1, "u");
    Table full = Samples.complete(1, 600);
    Column u =
        Samples.numbers("u", 600, row -> full.column("v").value(row) + noise * random.normal());
    Table data =
        Samples.change(
            full.with(u),
            "v",
            (row, v) -> random.uniform() < (u.value(row) > 1 ? 0.6 : 0.1) ? Double.NaN : v);
    double anderson =
        Arrays.stream(Regression.fit(data, ModelSpec.of("v ~ u")).quantiles(data, 0.5))
            .average()
            .orElseThrow();
    Job reversed = Job.on(data).model("v ~ u").analysis(Analysis.of("mean", "v"));
    Estimate mean =
        PIPELINE
            .run(
                Job.on(data)
                    .model("v ~ 1")
                    .model("u ~ v")
                    .imputation(Options.of("sampling", sampling).with("draws", draws))
                    .analysis(Analysis.of("mean", "v")))
            .estimate("mean", "v");
    assertThat(mean.value()).isCloseTo(anderson, within(tolerance * mean.standardError()));
    assertThat(mean.standardError())
        .isCloseTo(
            PIPELINE.run(reversed).estimate("mean", "v").standardError(), withinPercentage(3));
  }

  @Test
  void aLogScaleAndBoundsKeepImputedValuesPossible() {
    Table positive = Samples.change(Samples.complete(1, 800), "v", (row, v) -> Math.exp(v / 2));
    Job job = Job.on(Samples.lose(positive, "v", 1)).analysis(Analysis.of("mean", "v"));
    Result logged = PIPELINE.run(job.model(ModelSpec.of("v ~ x + z").with("scale", "log")));
    assertThat(values(logged, "v").min().orElseThrow()).isPositive();
    assertThat(logged.notes()).isEmpty();
    assertThat(PIPELINE.run(job.model("v ~ x + z")).notes())
        .singleElement()
        .asString()
        .startsWith("No observed 'v' is negative");
    assertThat(logged.estimate("mean", "v").value())
        .isCloseTo(
            PIPELINE
                .run(Job.on(positive).analysis(Analysis.of("mean", "v")))
                .estimate("mean", "v")
                .value(),
            within(2 * logged.estimate("mean", "v").standardError()));
    Table bounded = Samples.lose(Samples.change(positive, "v", (row, v) -> v / (1 + v)), "v", 1);
    assertThat(
            values(
                    PIPELINE.run(
                        Job.on(bounded)
                            .model(ModelSpec.of("v ~ x + z").with("lower", 0).with("upper", 1))),
                    "v")
                .allMatch(v -> v > 0 && v < 1))
        .isTrue();
    assertThatThrownBy(() -> PIPELINE.run(job.model(ModelSpec.of("v ~ x").with("upper", 2))))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("row ", "'v'", "outside");
  }

  @Test
  void aFollowUpHasAValueJustWhereItApplies() {
    Table full = Samples.complete(1, 900);
    Column filter = Samples.lose(full, "g", 1).column("g");
    Column z = Samples.lose(full, "z", 1).column("z");
    Table data =
        full.with(filter)
            .with(
                Column.of(
                    Samples.Z.onlyIf("g", "b", "c"),
                    900,
                    row -> filter.value(row) > 0 ? z.value(row) : Double.NaN));
    Result result =
        PIPELINE.run(
            Job.on(Samples.lose(data, "v", 1))
                .impute("v", "z", "g")
                .covariates("x")
                .analysis(Analysis.of("proportions", "z"))
                .analysis(Analysis.of("regression").with("formula", "v ~ z")));
    Table rows = Samples.released(result);
    double[] totals = new double[3];
    for (int row = 0; row < rows.size(); row++) {
      int code = rows.column("z").code(row);
      assertThat(rows.column("g").code(row) == 0 ? code == Column.NOT_APPLICABLE_CODE : code >= 0)
          .isTrue();
      if (code >= 0) {
        totals[code] += rows.column("fi_weight").value(row);
      }
    }
    assertThat(result.estimate("proportions", "z=1").value())
        .isCloseTo(totals[0] / Vectors.sum(totals), within(1e-12));
    assertThat(result.tables().get(1).estimates())
        .extracting(Estimate::term)
        .containsExactly("(Intercept)", "z=2", "z=3", "sigma");
    assertThat(result.notes())
        .containsExactly("Analyses of 'z' cover only those to whom it applies.");
    // A follow-up that nothing uses, and that says nothing of its filter, needs no model.
    Function<Table, Job> filterOnly =
        table -> Job.on(table).model("g ~ x").analysis(Analysis.of("proportions", "g"));
    Samples.assertSame(filterOnly.apply(data), filterOnly.apply(full.with(filter)), 0);
  }

  @Test
  void anAnsweredFollowUpSettlesItsFilter() {
    Table full = Samples.complete(1, 300);
    Table data =
        Samples.lose(
            full.with(
                Column.of(
                    Samples.Z.onlyIf("g", "b"),
                    300,
                    row ->
                        full.column("g").code(row) == 1
                            ? full.column("z").value(row)
                            : Double.NaN)),
            "g",
            1);
    Result result = PIPELINE.run(Job.on(data).model("g ~ x").model("z ~ x"));
    Table rows = Samples.released(result);
    assertThat(
            IntStream.range(0, rows.size())
                .filter(row -> data.column("z").code((int) rows.column("unit").value(row)) >= 0)
                .map(rows.column("g")::code))
        .containsOnly(1);
    assertThat(result.notes())
        .anyMatch(note -> note.contains("answered 'z' but not its filter 'g'"));
    assertThatThrownBy(() -> PIPELINE.run(Job.on(data).model("g ~ x")))
        .hasMessageContaining("'z' applies_if 'g'");
    assertThatThrownBy(() -> full.with(Column.of(Samples.Z.onlyIf("g", "b"), 300, row -> 0)))
        .hasMessageContainingAll("row ", "does not apply");
  }

  /**
   * With no covariates, a shift δ turns the respondents' P(Y ≤ j) into expit(logit P − δ), and adds
   * δ to a normal mean.
   */
  @Test
  void shiftsGiveATableWithClosedForms() {
    Table data =
        Samples.change(
            Samples.change(Samples.complete(1, 500), "y", (row, y) -> row < 200 ? Double.NaN : y),
            "v",
            (row, v) -> row < 200 ? Double.NaN : v);
    Job plain =
        Job.on(data).analysis(Analysis.of("cumulative", "y")).analysis(Analysis.of("mean", "v"));
    Result respondents = PIPELINE.run(plain);
    List<Double> shifts = List.of(-1.0, 0.0, 2.0);
    Result result =
        PIPELINE.run(
            plain
                .model(ModelSpec.of("y ~ 1").with("shift", shifts))
                .model(ModelSpec.of("v ~ 1").with("shift", shifts)));
    double p = respondents.estimate("cumulative", "y<=1").value();
    for (double shift : shifts) {
      String suffix = " [shift y=" + shift + " v=" + shift + "]";
      assertThat(result.estimate("cumulative" + suffix, "y<=1").value())
          .isCloseTo(0.6 * p + 0.4 / (1 + (1 - p) / p * Math.exp(shift)), within(1e-9));
      assertThat(result.estimate("mean" + suffix, "v").value())
          .isCloseTo(respondents.estimate("mean", "v").value() + 0.4 * shift, within(0.005));
    }
    assertThatThrownBy(result::release).hasMessageContaining("one shift");
  }

  @Test
  void theSummaryHasTheLikelihoodAndTheDefaultOrder() {
    Table data =
        Samples.change(Samples.complete(1, 300), "y", (row, y) -> row % 3 == 0 ? Double.NaN : y);
    FitSummary fit =
        PIPELINE
            .run(
                Job.on(Samples.change(data, "z", (row, z) -> row % 6 == 0 ? Double.NaN : z))
                    .impute("y", "z")
                    .covariates("x"))
            .models()
            .get(0);
    assertThat(fit.models())
        .extracting(ModelSummary::formula)
        .containsExactly("z ~ x", "y ~ x + z");
    double first =
        Regression.fit(
                Samples.change(data, "z", (row, z) -> row % 6 == 0 ? Double.NaN : z),
                ModelSpec.of("z ~ x"))
            .logLikelihood();
    assertThat(fit.aic())
        .isCloseTo(
            2 * 8 - 2 * (first + Regression.fit(data, ModelSpec.of("y ~ x + z")).logLikelihood()),
            within(1e-8));
    assertThat(fit.distanceToMaximum()).isLessThan(1e-7);
  }

  @Test
  void theTestOfParallelSlopesHasItsSizeAndPower() {
    ToDoubleFunction<Table> pValue =
        table ->
            PIPELINE
                .run(Job.on(table).design(Options.of("weight", "w")).model("y ~ x + g"))
                .models()
                .get(0)
                .models()
                .get(0)
                .parallelSlopes()
                .orElseThrow()
                .pValue();
    double[] underNull =
        IntStream.range(0, 200)
            .mapToDouble(seed -> pValue.applyAsDouble(Samples.incomplete(seed, 400)))
            .sorted()
            .toArray();
    // Kolmogorov's bound at the 0.1% level.
    assertThat(underNull)
        .containsExactly(
            IntStream.range(0, 200).mapToDouble(i -> (i + 0.5) / 200).toArray(),
            within(1.95 / Math.sqrt(200)));
    Table data = Samples.incomplete(1, 600);
    Table crowdedMiddle =
        Samples.change(
            data, "y", (row, y) -> data.column("g").code(row) == 0 && row % 2 == 0 ? 1 : y);
    assertThat(pValue.applyAsDouble(crowdedMiddle)).isLessThan(1e-4);
  }

  @Test
  void aScoreIsItsLevelsPosition() {
    Table data = Samples.complete(1, 300);
    Function<String, Job> job =
        formula ->
            Job.on(
                    data.with(
                        Samples.numbers("position", 300, row -> data.column("y").value(row) + 1)))
                .analysis(Analysis.of("regression").with("formula", formula));
    Samples.assertSame(
        job.apply("z ~ score(y) * x + I(score(y)^2)"),
        job.apply("z ~ position * x + I(position^2)"),
        1e-9);
  }

  @Test
  void aLongQuestionnaireTakesItsItemsAsScores() {
    RandomStream random = RandomStream.of(1, "items");
    double[] trait = DoubleStream.generate(random::normal).limit(600).toArray();
    String[] items = IntStream.range(0, 34).mapToObj(item -> "q" + item).toArray(String[]::new);
    Table data =
        Table.of(
            Arrays.stream(items)
                .map(
                    name ->
                        Column.of(
                            Variable.ordinal(name, "1", "2", "3", "4", "5", "6", "7"),
                            600,
                            row ->
                                random.uniform() < 0.01
                                    ? Double.NaN
                                    : Math.max(
                                        0,
                                        Math.min(
                                            6,
                                            Math.round(3 + trait[row] + 1.5 * random.normal())))))
                .toList());
    Result result = PIPELINE.run(Job.on(data).impute(items).analysis(Analysis.of("mean", "q0")));
    assertThat(result.notes().get(0)).contains("as scores");
    assertThat(result.estimate("mean", "q0").value())
        .isCloseTo(4, within(4 * result.estimate("mean", "q0").standardError()));
  }

  private static DoubleStream values(Result result, String name) {
    Column column = Samples.released(result).column(name);
    return IntStream.range(0, column.size()).mapToDouble(column::value);
  }
}
