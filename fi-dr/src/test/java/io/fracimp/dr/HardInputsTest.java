package io.fracimp.dr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Release;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.Rows;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Result;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HardInputsTest {
  private static final Table DATA = Panel.of(300, 2, 1);
  private static final Column FIRST = DATA.column("y1");

  private static Job job(Table data, int visits, Options keys) {
    return Panel.job(data, keys, Panel.models(visits, Options.none()))
        .analysis(Analysis.of("proportions", "y" + visits));
  }

  private static Result run(Table data, int visits, String method) {
    Options keys = Options.of(method.equals("ipw") ? "strategy" : "method", method);
    return Panel.PIPELINE.run(job(data, visits, keys));
  }

  private static Table rows(Table data, int size, IntUnaryOperator source) {
    return Table.of(
        data.columns().stream()
            .map(
                each -> Column.of(each.variable(), size, row -> each.value(source.applyAsInt(row))))
            .toList());
  }

  private static void assertSame(Result actual, Result expected) {
    assertThat(Panel.values(actual)).containsExactly(Panel.values(expected), within(1e-7));
    assertThat(Panel.errors(actual)).containsExactly(Panel.errors(expected), within(1e-7));
  }

  private static void assertSound(Result result, String note) {
    assertThat(Vectors.sum(Panel.values(result))).isCloseTo(1, within(1e-9));
    assertThat(Arrays.stream(Panel.errors(result))).allMatch(error -> error > 0 && error < 0.2);
    assertThat(result.notes()).anyMatch(each -> each.contains(note));
  }

  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "weighted", "covariate", "ipw"})
  void orderUnitsAndUnweightedRowsChangeNothing(String method) {
    Result expected = run(DATA, 2, method);
    Table other = rows(DATA, 300, row -> 299 - row);
    Column x = other.column("x");
    Column w = other.column("w");
    other = Panel.changed(other, "x", row -> 1e6 + 1000 * x.value(row));
    assertSame(run(Panel.changed(other, "w", row -> 1e6 * w.value(row)), 2, method), expected);

    Table longer = rows(DATA, 320, row -> row % 300);
    longer = Panel.changed(longer, "w", row -> row < 300 ? DATA.column("w").value(row) : 0);
    longer =
        Panel.changed(
            longer, "x", row -> row < 310 ? DATA.column("x").value(row % 300) : Double.NaN);
    assertSame(run(longer, 2, method), expected);
  }

  @Test
  void aRowWithAFrequencyIsThatManyUnits() {
    Table twice = DATA.with(Column.of(Variable.continuous("n"), 300, row -> 2));
    assertSame(
        Panel.PIPELINE.run(job(twice, 2, Options.none()).design(Options.of("frequency", "n"))),
        run(rows(DATA, 600, row -> row % 300), 2, "calibrated"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "weighted", "covariate", "augmented", "ipw"})
  void completeOutcomesGiveThePlainEstimate(String method) {
    Table data = Panel.changed(DATA, "y1", row -> row % 7 % 3);
    assertSame(
        run(data, 1, method),
        Panel.PIPELINE.run(
            Job.on(data).design(Panel.DESIGN).analysis(Analysis.of("proportions", "y1"))));
  }

  @Test
  void unitsToWhomTheOutcomeDoesNotApplyAreLeftOutOfBothModels() {
    Variable asked = FIRST.variable().onlyIf("t", "yes");
    Column treated = DATA.column("t");
    Table skipped =
        DATA.with(
            Column.of(asked, 300, row -> treated.value(row) == 1 ? FIRST.value(row) : Double.NaN));
    Table unweighted =
        Panel.changed(DATA, "w", row -> treated.value(row) * DATA.column("w").value(row));
    assertSame(run(skipped, 1, "calibrated"), run(unweighted, 1, "calibrated"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "weighted", "covariate"})
  void separationCollinearityAndEmptyLevelsGetNotes(String method) {
    Table separated =
        Panel.changed(DATA, "g", row -> FIRST.value(row) == 2 || row % 9 == 0 ? 1 : 0);
    separated = Panel.changed(separated, "y1", row -> row % 9 == 0 ? Double.NaN : FIRST.value(row));
    Result penalised = run(separated, 1, method);
    assertSound(penalised, "model for 'y1' was fitted with a weak penalty");
    assertSound(run(Panel.changed(DATA, "x", row -> 3), 2, method), "had to be dropped");

    Result empty = run(Panel.changed(DATA, "y1", row -> Math.min(1, FIRST.value(row))), 1, method);
    assertThat(Panel.values(empty)[2]).isZero();
    assertThat(empty.notes()).anyMatch(note -> note.contains("y1 = high"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "weighted", "covariate", "ipw"})
  void aGroupThatNeverRespondsGetsANoteOnItsPropensity(String method) {
    Table data = Panel.changed(DATA, "g", row -> FIRST.isMissing(row) && row % 2 == 0 ? 1 : 0);
    Result result = run(data, 1, method);
    assertSound(result, "'(y1 observed)' was fitted with a weak penalty");
    assertSound(result, "effective sample size");
    assertThat(Panel.figure(result, "Propensities", "y1 observed", "their smallest"))
        .isLessThan(0.05);
  }

  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "weighted", "covariate"})
  void aReplicateThatLosesALevelStillHasValidWeights(String method) {
    int rare =
        IntStream.range(0, 300).filter(row -> FIRST.value(row) == 2).findFirst().orElseThrow();
    Table data = Panel.changed(DATA, "y1", row -> row == rare ? 2 : Math.min(1, FIRST.value(row)));
    Result result =
        Panel.PIPELINE.run(job(data, 1, Options.of("method", method)).variance("jackknife"));
    assertSound(result, "In 1 of 24 replicates");
    assertThat(result.notes()).noneMatch(note -> note.contains("could not be fitted"));
    Release release = result.release();
    Rows rows = release.completions().get(0).of(release.blocks().get(0));
    for (int replicate = 0; replicate < Panel.CLUSTERS; replicate++) {
      assertThat(Arrays.stream(release.replicateWeights(rows, replicate))).allMatch(w -> w >= 0);
    }
  }

  @Test
  void negativeWeightsAreRepairedAndCounted() {
    // Curves that are not parallel cross on just one side, far enough out.
    int[] absent = IntStream.range(0, 300).filter(FIRST::isMissing).limit(2).toArray();
    Table data =
        Panel.changed(
            DATA,
            "x",
            row -> row == absent[0] ? -1e3 : row == absent[1] ? 1e3 : DATA.column("x").value(row));
    List<ModelSpec> crossing =
        List.of(ModelSpec.of("y1 ~ x").with("parallel", false).with("link", "cauchit"));
    Result result = Panel.PIPELINE.run(Panel.job(data, Options.of("response", "~ g"), crossing));
    assertThat(Panel.figure(result, "Doubly", "y1", "weights repaired")).isEqualTo(1);
    assertThat(result.notes()).anyMatch(note -> note.contains("made 1 of its fractional weights"));
    Rows rows = result.release().completions().get(0).of(result.release().blocks().get(0));
    double[] weights = result.release().weights(rows);
    assertThat(Arrays.stream(weights).filter(w -> w <= 0)).containsExactly(0.0);
    assertThat(rows.unitTotals(weights, RowWeights.ones().of(rows)))
        .containsExactly(rows.block().values("w"), within(1e-9));
  }

  @Test
  void diagnosticsAndTrimmingMatchATableOfCounts() {
    // Group a: 80 of 100 respond. Group b: 10 of 100.
    Table data =
        Table.of(
            Column.of(Variable.nominal("g", "a", "b"), 0, 0, 1, 1),
            Column.of(Variable.continuous("y"), 0, Double.NaN, 1, Double.NaN),
            Column.of(Variable.continuous("n"), 80, 20, 10, 90));
    Job job =
        Job.on(data)
            .design(Options.of("frequency", "n"))
            .strategy("ipw")
            .imputation(Options.of("response", "~ g"))
            .analysis(Analysis.of("mean", "y"));
    Result result = Panel.PIPELINE.run(job);
    assertThat(Panel.values(result)[0]).isCloseTo(0.5, within(1e-9));
    assertThat(Panel.figure(result, "Propensities", "y observed", "smallest"))
        .isCloseTo(0.1, within(1e-9));
    assertThat(Panel.figure(result, "Propensities", "y observed", "effective size"))
        .isCloseTo(200 * 200 / (80 / 0.64 + 10 / 0.01), within(1e-6));
    assertThat(Panel.figure(result, "Balance", "g=b", "before weighting"))
        .isCloseTo((10 / 90.0 - 0.5) / 0.5, within(1e-9));
    assertThat(Panel.figure(result, "Balance", "g=b", "after weighting"))
        .isCloseTo(0, within(1e-9));

    Result trimmed = Panel.PIPELINE.run(job.imputation(Options.of("trim", 0.2)));
    assertThat(Panel.values(trimmed)[0]).isCloseTo(50 / 150.0, within(1e-9));
    assertThat(trimmed.notes()).anyMatch(note -> note.startsWith("For 10 units"));
  }

  @Test
  void manyVisitsAreSampledWithLittleError() {
    Table data = Panel.of(400, 5, 1);
    Result sampled = Panel.PIPELINE.run(job(data, 5, Options.of("max_rows_per_unit", 80)));
    Result listed = Panel.PIPELINE.run(job(data, 5, Options.none()));
    assertSound(sampled, "sampled");
    assertThat(Panel.values(sampled))
        .containsExactly(Panel.values(listed), within(0.05 * Panel.errors(listed)[0]));
    Result longer =
        Panel.PIPELINE.run(job(Panel.of(600, 10, 1), 10, Options.of("max_rows_per_unit", 8)));
    assertThat(Panel.figure(longer, "Doubly", "y10", "constraint residual")).isLessThan(1e-10);
  }

  /** In these two tiny samples, Newton's method from the plain fit does not reach the root. */
  @ParameterizedTest
  @ValueSource(ints = {52, 83})
  void aConstraintFarFromThePlainFitIsStillMet(int seed) {
    Result result =
        Panel.PIPELINE.run(
            Designs.DROPOUT.job(Designs.DROPOUT.sample(30, seed), Options.none(), true, false));
    assertThat(Panel.figure(result, "Doubly", "y", "constraint residual")).isLessThan(1e-9);
    assertThat(Panel.figure(result, "Doubly", "y2", "constraint residual")).isLessThan(1e-9);
  }

  /** One parameter cannot match the shares of three levels. */
  @Test
  void anInfeasibleConstraintIsAnError() {
    Job job =
        Panel.job(DATA, Options.none(), List.of(ModelSpec.of("y1 ~ 1").with("family", "binomial")));
    assertThatThrownBy(() -> Panel.PIPELINE.run(job))
        .isInstanceOf(EstimationException.class)
        .hasMessageContainingAll("'y1'", "meets the constraint");
  }

  private static void refuses(Job job, String... parts) {
    assertThatThrownBy(() -> Panel.PIPELINE.run(job))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(parts);
  }

  @Test
  void refusesWithTheCauseAndTheRemedy() {
    Table gap =
        Panel.changed(
            Panel.changed(DATA, "y2", row -> row % 3),
            "y1",
            row -> row == 6 ? Double.NaN : row % 2);
    refuses(job(gap, 2, Options.none()), "row 7", "monotone", "fractional");
    refuses(job(gap, 2, Options.of("strategy", "ipw")), "row 7", "monotone", "fractional");
    refuses(job(Panel.changed(DATA, "y1", row -> Double.NaN), 1, Options.none()), "'y1' has no");
    refuses(job(DATA, 1, Options.of("response", "~ y2")), "'y2'", "complete");
    refuses(job(DATA, 2, Options.of("response", "~ y1")), "'y1'", "earlier visits");
    refuses(job(DATA, 1, Options.of("response", "y1 ~ x")), "nothing left");
    refuses(job(DATA, 1, Options.of("method", "calibrate")), "did you mean 'calibrated'");
    refuses(job(DATA, 2, Options.of("protect", "y3")), "unknown visit");
    refuses(
        job(DATA, 2, Options.of("method", "weighted").with("constraint", "full")), "calibrated");
    refuses(job(DATA, 1, Options.of("trim", 0.5)), "below 0.5");
    refuses(job(DATA, 2, Options.of("method", "augmented").with("max_rows_per_unit", 8)), "limit");
    refuses(Panel.job(DATA, Options.none(), List.of(ModelSpec.of("x ~ g"))), "continuous");
    refuses(
        Panel.job(DATA, Options.of("strategy", "ipw"), List.of())
            .analysis(Analysis.of("proportions", "y1")),
        "'response' is required");
  }

  @Test
  void refusesAConstraintWithTooManyHistories() {
    List<ModelSpec> models =
        IntStream.rangeClosed(1, 9)
            .mapToObj(
                visit ->
                    ModelSpec.of(
                        IntStream.range(1, visit)
                            .mapToObj(earlier -> " + y" + earlier)
                            .reduce("y" + visit + " ~ x", String::concat)))
            .toList();
    refuses(Panel.job(Panel.of(300, 9, 1), Options.of("response", "~ x"), models), "4096");
  }
}
