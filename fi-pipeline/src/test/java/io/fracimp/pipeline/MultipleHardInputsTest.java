package io.fracimp.pipeline;

import static io.fracimp.pipeline.MultipleImputationTest.assertClose;
import static io.fracimp.pipeline.MultipleImputationTest.cells;
import static io.fracimp.pipeline.MultipleImputationTest.job;
import static io.fracimp.pipeline.Samples.PIPELINE;
import static io.fracimp.pipeline.Samples.change;
import static io.fracimp.pipeline.Samples.complete;
import static io.fracimp.pipeline.Samples.figures;
import static io.fracimp.pipeline.Samples.incomplete;
import static io.fracimp.pipeline.Samples.lose;
import static io.fracimp.pipeline.Samples.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.RandomStream;
import io.fracimp.estimators.Estimate;
import io.fracimp.models.ModelSpec;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that break other multiple imputation software. */
class MultipleHardInputsTest {
  private static final Table DATA = incomplete(1, 300);

  static Stream<String> regressions() {
    return Stream.of("chained", "joint-normal");
  }

  static Stream<String> strategies() {
    return Stream.concat(regressions(), Stream.of("joint-multinomial", "latent-class"));
  }

  private static Job standard(Table table, String strategy) {
    Job job =
        Samples.analyses(job(table, strategy, 5))
            .impute("y", "z")
            .imputation(Options.of("iterations", 12));
    return job.covariates(regressions().anyMatch(strategy::equals) ? "~ x + g" : "~ g");
  }

  private static Result run(Job job, String... inOneNote) {
    Result result = PIPELINE.run(job);
    assertThat(Arrays.stream(figures(result, Estimate::standardError)).allMatch(Double::isFinite))
        .isTrue();
    if (inOneNote.length > 0) {
      assertThat(result.notes())
          .anyMatch(note -> Arrays.stream(inOneNote).allMatch(note::contains));
    }
    return result;
  }

  private static void refuses(Job job, String... words) {
    assertThatThrownBy(() -> PIPELINE.run(job))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(words);
  }

  /** Returns the share of a variable's imputed cells that differ from the truth. */
  private static double wrong(Result result, String name, Table given, IntToDoubleFunction truth) {
    return cells(result, name).stream()
        .flatMapToDouble(
            cells ->
                IntStream.range(0, cells.length)
                    .filter(given.column(name)::isMissing)
                    .mapToDouble(row -> cells[row] == truth.applyAsDouble(row) ? 0 : 1))
        .average()
        .orElseThrow();
  }

  @Test
  void aSeparatingPredictorStillPredicts() {
    Table full = complete(1, 300);
    Table table =
        DATA.with(Column.of(Variable.nominal("s", "a", "b", "c"), 300, full.column("y")::value));
    Result result =
        run(
            standard(table, "chained").covariates("~ s").imputation(Options.of("imputations", 20)),
            "'y'",
            "weak penalty");
    assertThat(wrong(result, "y", table, full.column("y")::value)).isLessThan(0.05);
    run(standard(table, "joint-normal").covariates("~ s"), "ridge", "near singular");
  }

  /** One of 300 respondents has the level, so few of the 300 others should get it. */
  @Test
  void aLevelWithOneRespondentStaysRare() {
    RandomStream random = RandomStream.of(1, "rare");
    Table table =
        Table.of(
            Column.of(
                Samples.G, 600, row -> row == 0 ? 2 : row < 300 ? random.below(2) : Double.NaN));
    for (int x = 0; x < 5; x++) {
      table = table.with(numbers("x" + x, 600, row -> random.normal()));
    }
    Result result =
        run(
            job(table, "chained", 40)
                .model("g ~ x0 + x1 + x2 + x3 + x4")
                .analysis(Analysis.of("proportions", "g")),
            "g=c has one respondent");
    assertThat(result.estimate("proportions", "g=c").value() * 600 - 1).isBetween(0.3, 4.0);
  }

  @Test
  void manyRareOrderedLevelsAreAllKeptInOrder() {
    Variable many =
        Variable.ordinal(
            "m", IntStream.range(0, 30).mapToObj(String::valueOf).toArray(String[]::new));
    Table table =
        DATA.with(
            Column.of(many, 300, row -> row < 30 ? row : row < 120 ? 2 * (row % 15) : Double.NaN));
    Job job = Job.on(table).model("m ~ x").analysis(Analysis.of("mean", "m"));
    assertClose(
        run(job.strategy("chained").imputation(Options.of("imputations", 60))),
        PIPELINE.run(job),
        0.5,
        0.25);
  }

  @ParameterizedTest
  @MethodSource("regressions")
  void constantAndCollinearPredictorsAreDropped(String strategy) {
    Table table =
        DATA.with(numbers("one", 300, row -> 7))
            .with(numbers("twice", 300, row -> 2 * DATA.column("x").value(row)));
    run(standard(table, strategy).covariates("~ x + one + twice"), "one, twice", "dropped");
  }

  @ParameterizedTest
  @MethodSource("regressions")
  void aGroupWithNoRespondentIsDropped(String strategy) {
    Table table =
        change(DATA, "y", (row, value) -> DATA.column("g").value(row) == 2 ? Double.NaN : value);
    run(standard(table, strategy), "g=c", "dropped");
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void aLevelThatNobodyHasIsNeverImputed(String strategy) {
    Result result =
        run(
            standard(change(DATA, "y", (row, value) -> value == 1 ? 0 : value), strategy),
            "Nobody has the level 2 of 'y'");
    assertThat(result.estimate("proportions", "y=2").value()).isZero();
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void aVariableWithOneValueGetsIt(String strategy) {
    Table table = change(DATA, "y", (row, value) -> 0 * value + 2);
    Job job = job(table, strategy, 3).impute("y", "z").analysis(Analysis.of("mean", "y"));
    assertThat(run(job, "'y' takes one value only").estimate("mean", "y").value())
        .isCloseTo(3, within(1e-12));
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void labelsUnitsAndTheScaleOfWeightsChangeNothing(String strategy) {
    Table other =
        change(change(DATA, "w", (row, w) -> w * 1e6), "x", (row, x) -> 1e6 + 100 * x)
            .with(
                Column.of(
                    Variable.nominal("g", "low", "mid", "high"), 300, DATA.column("g")::value));
    Options design = Options.of("weight", "w");
    Samples.assertSame(
        standard(DATA, strategy).design(design), standard(other, strategy).design(design), 1e-9);
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void emptyUnitsAndWeightsOfZeroWork(String strategy) {
    Table table = change(DATA, "w", (row, w) -> row % 7 == 0 ? 0 : w);
    for (String name : List.of("y", "z", "g")) {
      table = change(table, name, (row, value) -> row < 15 ? Double.NaN : value);
    }
    Result result =
        run(
            standard(table, strategy)
                .impute("y", "z", "g")
                .covariates("~ 1")
                .design(Options.of("weight", "w")));
    assertThat(
            Stream.of("y", "z", "g")
                .flatMap(name -> cells(result, name).stream())
                .flatMapToDouble(Arrays::stream)
                .allMatch(Double::isFinite))
        .isTrue();
  }

  @ParameterizedTest
  @MethodSource("regressions")
  void everyUnitHasItsOwnPattern(String strategy) {
    RandomStream random = RandomStream.of(1, "patterns");
    Table table = Table.of(numbers("f", 255, row -> random.normal()));
    Column factor = table.column("f");
    for (int item = 0; item < 8; item++) {
      int bit = 1 << item;
      table =
          table.with(
              numbers(
                  "v" + item,
                  255,
                  row -> (row & bit) != 0 ? Double.NaN : factor.value(row) + random.normal()));
    }
    Result result =
        run(
            job(table, strategy, 5)
                .impute(IntStream.range(0, 8).mapToObj(item -> "v" + item).toArray(String[]::new))
                .analysis(Analysis.of("mean", "v0")));
    assertThat(result.estimate("mean", "v0").value()).isCloseTo(0, within(0.4));
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void aPredictorWithTwoHundredLevelsWorks(String strategy) {
    Variable area =
        Variable.nominal(
            "area", IntStream.range(0, 200).mapToObj(level -> "a" + level).toArray(String[]::new));
    Table table = incomplete(2, 2000).with(Column.of(area, 2000, row -> row % 200));
    Result result =
        run(
            standard(table, strategy)
                .covariates("~ area")
                .imputation(Options.of("imputations", 2).with("iterations", 2)));
    assertThat(result.estimate("proportions", "y=1").value()).isBetween(0.3, 0.45);
  }

  @Test
  void moreVariablesThanRespondentsGetARidge() {
    RandomStream random = RandomStream.of(1, "wide");
    Table table =
        Table.of(
            IntStream.range(0, 12)
                .mapToObj(v -> numbers("v" + v, 12, row -> row == v ? Double.NaN : random.normal()))
                .toList());
    run(
        job(table, "joint-normal", 5)
            .impute(table.schema().names().toArray(String[]::new))
            .analysis(Analysis.of("mean", "v0")),
        "ridge",
        "too few respondents");
  }

  private static Table skipped() {
    Table full = complete(3, 1500);
    Table table = change(full, "z", (row, z) -> full.column("y").value(row) == 0 ? Double.NaN : z);
    table = lose(lose(table, "y", 3), "z", 3);
    return table.with(Column.of(Samples.Z.onlyIf("y", "2", "3"), 1500, table.column("z")::value));
  }

  @Test
  void skipPatternsHoldInEveryImputation() {
    Table table = lose(skipped(), "v", 3);
    Result result =
        run(
            job(table, "chained", 5)
                .impute("z", "v", "y")
                .covariates("~ x")
                .analysis(Analysis.of("mean", "z")),
            "answered 'z' but not its filter");
    for (int imputation = 0; imputation < 5; imputation++) {
      double[] y = cells(result, "y").get(imputation);
      double[] z = cells(result, "z").get(imputation);
      assertThat(IntStream.range(0, 1500))
          .allMatch(row -> y[row] == 0 ? z[row] == Column.NOT_APPLICABLE : z[row] >= 0);
      assertThat(IntStream.range(0, 1500))
          .allMatch(
              row -> table.column("z").isMissing(row) || z[row] == table.column("z").value(row));
    }
  }

  @Test
  void skipPatternsGiveTheFractionalAnswer() {
    Table given = skipped();
    // Nobody here answers the follow-up without its filter.
    Table table = change(given, "z", (row, z) -> given.column("y").isMissing(row) ? Double.NaN : z);
    Job job =
        Job.on(table)
            .model("y ~ x + g")
            .model("z ~ x + y")
            .analysis(Analysis.of("proportions", "z"))
            .analysis(Analysis.of("mean", "y"));
    assertClose(
        run(job.strategy("chained").imputation(Options.of("imputations", 100))),
        PIPELINE.run(job),
        0.25,
        0.1);
  }

  @Test
  void skipPatternsThatCannotBeFollowedAreRefused() {
    refuses(
        job(skipped(), "chained", 2).model("y ~ x + z").model("z ~ x"), "'z'", "follow-up of 'y'");
    refuses(job(skipped(), "chained", 2).model("y ~ x"), "'z'", "needs a model too");
    refuses(job(skipped(), "joint-normal", 2).impute("y", "z"), "'z'", "skip pattern", "chained");
  }

  @Test
  void boundsAndLogarithmsAreKept() {
    Table table = lose(change(complete(4, 300), "v", (row, v) -> Math.exp(v / 3)), "v", 4);
    double top =
        IntStream.range(0, 300)
            .mapToDouble(table.column("v")::value)
            .filter(Double::isFinite)
            .max()
            .orElseThrow();
    Result result =
        run(
            job(table, "chained", 20)
                .model(ModelSpec.of("v ~ x").with("scale", "log").with("upper", top)));
    assertThat(
            cells(result, "v").stream()
                .flatMapToDouble(Arrays::stream)
                .allMatch(value -> value > 0 && value <= top))
        .isTrue();
  }

  @Test
  void aTermThatSomeImputationsLackIsUndefinedAndTheRestStand() {
    // Only the incomplete first unit can be in the domain g=c, y=1.
    Table table = change(DATA, "y", (row, y) -> row == 0 ? Double.NaN : y);
    table = change(table, "g", (row, g) -> row == 0 ? 2 : Math.min(1, g));
    Result result =
        PIPELINE.run(
            job(table, "chained", 30)
                .model("y ~ 1")
                .analysis(Analysis.of("mean", "x").by("g", "y")));
    assertThat(result.tables().get(0).estimates())
        .hasSize(9)
        .allMatch(each -> Double.isNaN(each.value()) == each.term().startsWith("g=c"));
    assertThat(result.notes()).anyMatch(note -> note.contains("some imputations give no estimate"));
  }

  @Test
  void clustersGetANote() {
    run(
        standard(DATA.with(numbers("c", 300, row -> row % 30)), "chained")
            .design(Options.of("cluster", "c")),
        "no account of clusters");
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void faultsInTheJobAreNamed(String strategy) {
    refuses(job(DATA, strategy, 2).impute("y").covariates("~ z"), "'z'", "add it to 'impute'");
    refuses(
        job(DATA, strategy, 2).impute("y").analysis(Analysis.of("mean", "z")), "'z'", "no model");
    refuses(
        standard(change(DATA, "y", (row, y) -> Double.NaN), strategy), "'y'", "no observed value");
    refuses(standard(DATA, strategy).variance("bootstrap"), strategy, "rubin");
    refuses(standard(DATA, strategy).variance("robins-wang"), "parameter_draws = false", "rubin");
    refuses(
        standard(DATA, strategy).imputation(Options.of("imputations", 1)), "2 imputations or more");
    refuses(
        standard(DATA, strategy).variance(Options.of("centre", "mean")), "centre", "linearization");
    refuses(
        standard(DATA.with(numbers("k", 300, row -> 1e9)), strategy)
            .design(Options.of("frequency", "k")),
        "MB",
        "limit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"chained", "joint-normal", "joint-multinomial"})
  void variablesNeverObservedTogetherAreRefused(String strategy) {
    Table table =
        change(
            change(DATA, "y", (row, y) -> row < 150 ? Double.NaN : y),
            "z",
            (row, z) -> row < 150 ? z : Double.NaN);
    refuses(standard(table, strategy), "'y'", "'z'", "never observed together");
  }

  @Test
  void keysThatDoNotSuitAVariableAreRefused() {
    refuses(standard(DATA, "latent-class").covariates("~ x"), "'x'", "continuous");
    refuses(
        job(lose(DATA, "g", 1), "chained", 2).model(ModelSpec.of("g ~ x").with("matching", true)),
        "'g'",
        "nominal");
    refuses(standard(DATA, "joint-normal").imputation(Options.of("rounding", "nearst")), "nearest");
  }
}
