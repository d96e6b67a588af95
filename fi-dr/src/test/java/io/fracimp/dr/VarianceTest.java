package io.fracimp.dr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.fracimp.core.Column;
import io.fracimp.core.Context;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Table;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.ImputationTask;
import io.fracimp.estimators.RowValues;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Linearization against finite differences and replicates, under a stratified cluster design. */
class VarianceTest {
  record Case(int visits, Options keys, Options model) {
    Case(int visits, Options keys) {
      this(visits, keys, Options.none());
    }

    List<ModelSpec> models() {
      return Panel.models(visits, model);
    }

    String strategy() {
      return keys.text("strategy").orElse("doubly-robust");
    }

    Job job(Table data) {
      String last = "y" + visits;
      return Panel.job(data, keys, models())
          .analysis(
              keys.has("treatment")
                  ? Analysis.of("treatment-effect", last).with("at_least", "mid")
                  : Analysis.of("proportions", last));
    }
  }

  private static Options method(String name) {
    return Options.of("method", name);
  }

  static Stream<Case> main() {
    Options ipw = Options.of("strategy", "ipw");
    return Stream.of(
        new Case(2, method("calibrated")),
        new Case(1, method("calibrated").with("treatment", "t")),
        new Case(1, Options.of("strategy", "fractional").with("treatment", "t")),
        new Case(2, ipw),
        new Case(1, ipw.with("treatment", "t")));
  }

  static Stream<Case> all() {
    Stream<Case> byFamily =
        Stream.of("calibrated", "weighted", "covariate", "augmented")
            .flatMap(
                name ->
                    Stream.of(
                            Options.of("link", "probit"),
                            Options.of("family", "continuation-ratio").with("link", "cloglog"),
                            Options.of("family", "stereotype"))
                        .map(model -> new Case(2, method(name), model)));
    Stream<Case> others =
        Stream.of(
            new Case(3, method("calibrated")),
            new Case(1, method("calibrated"), Options.of("parallel", false)),
            new Case(2, method("calibrated").with("constraint", "naive")),
            new Case(3, method("calibrated").with("protect", "y2")),
            new Case(2, method("calibrated").with("trim", 0.45)),
            new Case(2, method("weighted").with("treatment", "t")),
            new Case(2, Options.of("strategy", "ipw").with("trim", 0.45)));
    return Stream.of(main(), byFamily, others).flatMap(cases -> cases);
  }

  private static ImputationTask task(Table data, Case each) {
    Context context = Context.of(1);
    return new ImputationTask(
        data,
        UnitBlock.split(data),
        SurveyDesign.of(data, Panel.DESIGN, context.notes()),
        each.models(),
        each.keys(),
        List.of("y" + each.visits()),
        Panel.PIPELINE.plugins().models(),
        context);
  }

  private static CompletedData complete(ImputationTask task, Case each) {
    return Panel.PIPELINE
        .plugins()
        .strategies()
        .named(each.strategy())
        .impute(task)
        .datasets()
        .get(0);
  }

  /** A value that is not a margin, so that nothing cancels. */
  private static RowValues values(Case each) {
    boolean potential = each.keys().has("treatment") && !each.strategy().equals("ipw");
    String last = "y" + each.visits() + (potential ? "_treated" : "");
    String first = potential ? "y1_control" : "y1";
    return new RowValues(
        1,
        rows ->
            term ->
                Vectors.product(
                    rows.values(last), Vectors.plus(rows.values("x"), 1, rows.values(first))));
  }

  private static double total(
      ImputationTask task, CompletedData data, RowWeights weights, Case each) {
    return new WeightedRows(task.observed().blocks(), data.rows(), weights)
        .sum(
            1,
            (rows, full, sum) ->
                sum[0] += Vectors.dot(full, values(each).source().of(rows).apply(0)))[0];
  }

  private static double total(Table table, Case each) {
    ImputationTask task = task(table, each);
    CompletedData data = complete(task, each);
    return total(task, data, data.weights().times(task.design().weights()), each);
  }

  private static Table reweighted(Table data, IntToDoubleFunction change) {
    return Panel.changed(data, "w", row -> data.column("w").value(row) + change.applyAsDouble(row));
  }

  /** Returns the first unit that is followed for just so many visits. */
  private static int unit(Table data, int followed, int visits) {
    for (int row = 0; ; row++) {
      if ((followed == 0 || !data.column("y" + followed).isMissing(row))
          && (followed == visits || data.column("y" + (followed + 1)).isMissing(row))) {
        return row;
      }
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void influenceIsTheDerivativeByTheUnitsWeight(Case each) {
    Table data = Panel.of(240, each.visits(), 1);
    ImputationTask task = task(data, each);
    double[] influence = complete(task, each).influence(values(each)).of(task.blocks().get(0))[0];
    assertThat(task.context().notes().all()).noneMatch(note -> note.contains("penalty"));
    for (int followed = 0; followed <= each.visits(); followed++) {
      int unit = unit(data, followed, each.visits());
      double up = total(reweighted(data, row -> row == unit ? 0.01 : 0), each);
      double down = total(reweighted(data, row -> row == unit ? -0.01 : 0), each);
      assertThat(influence[unit]).isCloseTo((up - down) / 0.02, within(1e-5));
    }
  }

  /** Replicates keep the rows and the penalty, so here the differences go through them. */
  @ParameterizedTest
  @ValueSource(strings = {"sampled", "penalty", "negative"})
  void influenceAllowsForSampledRowsThePenaltyAndRepairs(String trouble) {
    Table panel = Panel.of(240, 3, 1);
    Column first = panel.column("y1");
    Table data =
        trouble.equals("penalty")
            ? Panel.changed(panel, "g", row -> first.value(row) == 2 && row % 2 == 0 ? 1 : 0)
            : panel;
    Case each =
        new Case(
            3,
            Options.of("max_rows_per_unit", trouble.equals("sampled") ? 8 : 27),
            Options.of("parallel", !trouble.equals("negative")));
    ImputationTask task = task(data, each);
    CompletedData completed = complete(task, each);
    assertThat(task.context().notes().all()).anyMatch(note -> note.contains(trouble));
    double[] influence = completed.influence(values(each)).of(task.blocks().get(0))[0];
    for (int followed = 0; followed <= 3; followed++) {
      int unit = unit(data, followed, 3);
      double[] totals = new double[2];
      for (int side = 0; side < 2; side++) {
        double[] weights = task.design().weights().of(task.blocks().get(0)).clone();
        weights[unit] += side == 0 ? -0.01 : 0.01;
        UnitWeights other = UnitWeights.of(weights);
        totals[side] =
            total(task, completed, completed.refit(other, new Notes()).times(other), each);
      }
      assertThat(influence[unit]).isCloseTo((totals[1] - totals[0]) / 0.02, within(1e-3));
    }
  }

  @ParameterizedTest
  @MethodSource("main")
  void standardErrorsAreThoseOfTheClustersDerivatives(Case each) {
    Table data = Panel.of(240, each.visits(), 2);
    double[] errors = Panel.errors(Panel.PIPELINE.run(each.job(data)));
    double[][] derivatives = new double[Panel.CLUSTERS][];
    double[] centre = Panel.values(Panel.PIPELINE.run(each.job(data)));
    for (int c = 0; c < Panel.CLUSTERS; c++) {
      int cluster = c;
      Table moved =
          reweighted(
              data,
              row -> row % Panel.CLUSTERS == cluster ? 1e-5 * data.column("w").value(row) : 0);
      derivatives[c] =
          Vectors.scaled(
              Vectors.plus(Panel.values(Panel.PIPELINE.run(each.job(moved))), -1, centre), 1e5);
    }
    int size = Panel.CLUSTERS / Panel.STRATA;
    for (int term = 0; term < errors.length; term++) {
      double variance = 0;
      for (int stratum = 0; stratum < Panel.STRATA; stratum++) {
        double[] own = new double[size];
        for (int i = 0; i < size; i++) {
          own[i] = derivatives[stratum + i * Panel.STRATA][term];
        }
        double mean = Vectors.sum(own) / size;
        variance += Arrays.stream(own).map(z -> (z - mean) * (z - mean)).sum() * size / (size - 1);
      }
      assertThat(errors[term]).isCloseTo(Math.sqrt(variance), withinPercentage(0.01));
    }
  }

  /** The two differ by terms of the order of one over the number of clusters, here 4%. */
  @ParameterizedTest
  @MethodSource("main")
  void theJackknifeAgreesWithLinearization(Case each) {
    Job job = each.job(Panel.of(1200, each.visits(), 3));
    assertClose(job, Options.of("method", "jackknife"), 4);
  }

  @Test
  void theOtherReplicateMethodsAgreeWithLinearization() {
    Table data = Panel.of(600, 2, 4);
    Case each = new Case(2, Options.none());
    // 100 replicates give a standard error to 7%, so this is three of those.
    assertClose(each.job(data), Options.of("method", "bootstrap").with("replicates", 100), 21);
    Table pairs = Panel.changed(data, "h", row -> row % (Panel.CLUSTERS / 2));
    assertClose(each.job(pairs), Options.of("method", "brr"), 10);
  }

  private static void assertClose(Job job, Options variance, double percent) {
    double[] linearized = Panel.errors(Panel.PIPELINE.run(job));
    double[] replicated = Panel.errors(Panel.PIPELINE.run(job.variance(variance)));
    for (int term = 0; term < linearized.length; term++) {
      assertThat(replicated[term]).isCloseTo(linearized[term], withinPercentage(percent));
    }
  }
}
