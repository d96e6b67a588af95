package io.fracimp.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.Progress;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.Workers;
import io.fracimp.core.math.RandomStream;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Estimators;
import io.fracimp.estimators.Solution;
import io.fracimp.estimators.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

/** Jobs in which two features meet, each against a closed form. */
class FeaturesTogetherTest {
  private static final Pipeline PIPELINE = Pipeline.create();
  private static final double NAN = Double.NaN;
  private static final Variable SMOKER = Variable.nominal("smoker", "no", "yes");
  private static final Variable PACKS = Variable.continuous("packs").onlyIf("smoker", "yes");

  private static Column numbers(String name, int size, IntToDoubleFunction cell) {
    return Column.of(Variable.continuous(name), size, cell);
  }

  private static double noise(int row) {
    return RandomStream.of(1, "noise", row).normal();
  }

  /** Where x is 0, 20 of 100 smoke 2 packs; where it is 1, 80 of 100 smoke 6. Half say so. */
  private static Table smokers() {
    IntToDoubleFunction smokes = row -> row % 100 < (row < 100 ? 20 : 80) ? 1 : 0;
    return Table.of(
        numbers("x", 200, row -> row < 100 ? 0 : 1),
        Column.of(SMOKER, 200, smokes),
        Column.of(
            PACKS,
            200,
            row -> smokes.applyAsDouble(row) == 0 || row % 2 == 0 ? NAN : row < 100 ? 2 : 6));
  }

  private static Job weighting(Table data) {
    return Job.on(data)
        .strategy("ipw")
        .imputation(Options.of("response", "~ x"))
        .analysis(Analysis.of("total", "packs"));
  }

  @Test
  void weightingDoesNotTakeThoseWhoWereNotAskedForRespondents() {
    Job job = weighting(smokers());
    // The weighted total is that of the complete data, and so is its variance.
    double error = Math.sqrt(200.0 / 199 * (20 * 4 + 80 * 36 - 520.0 * 520 / 200));
    for (Job each : List.of(job, job.model("packs ~ x"), job.variance("jackknife"))) {
      Estimate total = PIPELINE.run(each).estimate("total", "packs");
      assertThat(total.value()).isCloseTo(520, within(1e-6));
      assertThat(total.standardError()).isCloseTo(error, within(1e-3));
    }
  }

  @Test
  void weightingAllowsForAnIncompleteFilter() {
    Table whole = smokers();
    // A second copy of the sample has answered nothing, so the total doubles.
    Table data =
        Table.of(
            numbers("x", 400, row -> whole.column("x").value(row % 200)),
            Column.of(SMOKER, 400, row -> row < 200 ? whole.column("smoker").value(row) : NAN),
            Column.of(PACKS, 400, row -> row < 200 ? whole.column("packs").value(row) : NAN));
    Job job = weighting(data);
    for (Job each : List.of(job, job.model("smoker ~ x").model("packs ~ x"))) {
      assertThat(PIPELINE.run(each).estimate("total", "packs").value())
          .isCloseTo(1040, within(1e-6));
    }
    assertThatThrownBy(() -> PIPELINE.run(job.model("packs ~ x")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("filter 'smoker'");
  }

  @Test
  void aChainedFollowUpIsDrawnAfterItsFilter() {
    // The filter is missing only where x is 1, and there a smoker has about 10 packs.
    IntToDoubleFunction smokes = row -> row >= 1000 ? NAN : row % 10 == 0 ? 1 : 0;
    Table data =
        Table.of(
            Column.of(Variable.nominal("x", "0", "1"), 2000, row -> row < 500 ? 0 : 1),
            Column.of(SMOKER, 2000, smokes),
            Column.of(
                PACKS,
                2000,
                row ->
                    smokes.applyAsDouble(row) == 1
                        ? (row < 500 ? 0 : 10) + noise(row) / 100
                        : NAN));
    Job job = Job.on(data).strategy("chained").analysis(Analysis.of("mean", "packs").by("x"));
    for (Job each :
        List.of(
            job.impute("packs", "smoker").covariates("~ x"),
            job.model("packs ~ x").model("smoker ~ x"))) {
      assertThat(PIPELINE.run(each).estimate("mean", "x=1/packs").value())
          .isCloseTo(10, within(0.02));
    }
  }

  @Test
  void aReplicateThatLosesAPredictorsLevelGivesNoEstimateOfWhatRestsOnIt() {
    for (int rare : new int[] {0, 2}) {
      Table data =
          Table.of(
              numbers("cluster", 200, row -> Math.floorDiv(row, 10)),
              Column.of(
                  Variable.nominal("g", "a", "b", "c"),
                  200,
                  row -> row < 10 ? rare : (rare + 1 + row % 2) % 3),
              numbers("x", 200, row -> noise(row + 200)),
              numbers("y", 200, FeaturesTogetherTest::noise));
      Result result =
          PIPELINE.run(
              Job.on(data)
                  .design(Options.of("cluster", "cluster"))
                  .variance("jackknife")
                  .analysis(Analysis.of("regression").with("formula", "y ~ g + x")));
      assertThat(result.notes())
          .singleElement()
          .asString()
          .contains(
              "1 of 20 replicates give no estimate of "
                  + (rare == 0 ? "(Intercept), g=b, g=c" : "g=c")
                  + ", so");
    }
  }

  @Test
  void aJackknifeOfFrequenciesIsNotCentredOnItsReplicates() {
    Job job =
        Job.on(Table.of(numbers("y", 2, row -> row), numbers("k", 2, row -> 900 - 800 * row)))
            .design(Options.of("frequency", "k"))
            .variance("jackknife")
            .analysis(Analysis.of("mean", "y"));
    assertThat(PIPELINE.run(job).estimate("mean", "y").standardError())
        .isCloseTo(Math.sqrt(0.09 / 999), within(1e-12));
    assertThatThrownBy(() -> PIPELINE.run(job.variance(Options.of("centre", "mean"))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("frequency");
  }

  @Test
  void aValueThatOnlyAReplicateWeighsMustNotBeMissing() {
    Table data =
        Table.of(
            numbers("y", 40, row -> row == 0 ? NAN : 100 + noise(row)),
            numbers("z", 40, row -> row == 1 ? NAN : noise(row + 40)),
            numbers("w", 40, row -> row == 0 ? 0 : 1),
            numbers("r1", 40, row -> 2 * (row % 2)),
            numbers("r2", 40, row -> 2 - 2 * (row % 2)));
    Job job =
        Job.on(data)
            .design(
                Options.of("weight", "w")
                    .with("replicate_weights", "r[12]")
                    .with("replicate_scale", 0.5))
            .impute("z")
            .analysis(Analysis.of("mean", "y"));
    assertThatThrownBy(() -> PIPELINE.run(job))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("'y' is analysed");
  }

  @Test
  void aRareLevelOfAScoreNeedsNoPenalty() {
    Table data =
        Table.of(
            Column.of(Variable.ordinal("x", "1", "2", "3"), 200, row -> row == 1 ? 2 : row % 2),
            Column.of(
                Variable.ordinal("y", "no", "yes"),
                200,
                row -> row % 5 == 0 ? NAN : noise(row) > 0 ? 1 : 0));
    assertThat(PIPELINE.run(Job.on(data).model("y ~ score(x)")).notes()).isEmpty();
    assertThat(PIPELINE.run(Job.on(data).model("y ~ x")).notes())
        .anyMatch(note -> note.contains("x=3 has one respondent"));
  }

  @Test
  void robinsWangRefusesBeforeImputing() {
    List<String> work = new ArrayList<>();
    Pipeline watched =
        Pipeline.create(
            binder ->
                binder.bind(Progress.class).toInstance((task, done, total) -> work.add(task)));
    Table data =
        Table.of(
            numbers("y", 60, row -> row % 5 == 0 ? NAN : noise(row)),
            numbers("z", 60, row -> row % 7 == 0 ? NAN : noise(row + 60)));
    Job drawn = Job.on(data).strategy("chained").impute("y").variance("robins-wang");
    Job fixed = drawn.imputation(Options.of("parameter_draws", false));
    for (Job job :
        List.of(
            drawn,
            drawn.strategy("joint-normal"),
            fixed.impute("y", "z"),
            fixed.imputation(Options.of("matching", true)))) {
      assertThatThrownBy(() -> watched.run(job))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("robins-wang only");
    }
    assertThat(work).isEmpty();
    watched.run(fixed);
    assertThat(work).contains("Imputations");
  }

  @Test
  void aCellWithANegativeTotalStillHasInfluence() {
    Variable y = Variable.nominal("y", "common", "rare");
    List<UnitBlock> blocks = UnitBlock.split(Table.of(Column.of(y, 0, 1)));
    WeightedRows rows =
        WeightedRows.observed(
            Blocks.of(blocks, Workers.all()), UnitWeights.of(new double[] {11, -1}));
    Solution share =
        Estimators.ofTable(List.of(y), List.of(Term.named("rare")), table -> table[1])
            .solve(rows, new Notes());
    // (indicator - share) / weight, with a share of -0.1 and a weight of 10.
    assertThat(share.influence().source().of(Rows.of(blocks.get(0))).apply(0))
        .containsExactly(new double[] {0.01, 0.11}, within(1e-9));
  }

  @Test
  void anIntervalHoldsAnEstimateThatIsOutOfRange() {
    Estimate share = Confidence.of(0.95, 100).estimate(Term.named("p").between(0, 1), -0.1, 0.01);
    assertThat(share.value()).isBetween(share.lower(), share.upper());
  }

  @Test
  void aReplicateThatFailsOnNegativeWeightsSaysSo() {
    // The outlier's negative weight makes the residual sum of squares negative.
    Table data =
        Table.of(
            numbers("y", 40, row -> row == 0 ? 100 : row == 1 ? NAN : noise(row)),
            numbers("r1", 40, row -> row == 0 ? -1 : 1),
            numbers("r2", 40, row -> 1));
    Job job =
        Job.on(data)
            .design(Options.of("replicate_weights", "r[12]").with("replicate_scale", 0.5))
            .impute("y");
    assertThatThrownBy(() -> PIPELINE.run(job)).hasMessageContaining("which has negative weights");
  }
}
