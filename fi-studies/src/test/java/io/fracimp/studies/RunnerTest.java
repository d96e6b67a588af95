package io.fracimp.studies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.inject.Module;
import com.google.inject.multibindings.MapBinder;
import io.fracimp.core.EstimationException;
import io.fracimp.core.Progress;
import io.fracimp.core.Variable;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import io.fracimp.pipeline.Pipeline;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RunnerTest {
  /** A coin that is tossed 100 times, and whose tails go unseen half the time. */
  private static final Study COIN =
      Study.of(
          "coin",
          "A coin",
          List.of(
              new Scenario(
                  "tails, hidden",
                  100,
                  Population.of(
                      unit -> unit.set("y", unit.coin()), Variable.ordinal("y", "1", "2")),
                  unit -> {
                    if (unit.get("y") == 1 && unit.happens(0)) {
                      unit.hide("y");
                    }
                  },
                  List.of(Parameter.share("heads", 0.5, "y", 1)),
                  List.of(Method.COMP, Method.CCA.asCostly()))));

  private static List<Row> run(Study study, long seed, int threads, Module... modules) {
    return new Runner(new Runner.Effort(200, 50, seed, threads), Progress.none(), modules)
        .run(study);
  }

  private static void assertNear(Row row, Figure figure, double expected) {
    assertThat(row.get(figure).value()).isCloseTo(expected, within(4 * row.get(figure).error()));
  }

  @Test
  void findsTheClosedForms() {
    List<Row> rows = run(COIN, 1, 2);
    assertNear(rows.get(0), Figure.MSE, 0.25 / 100);
    assertNear(rows.get(0), Figure.VARIANCE_BIAS_PERCENT, 0);
    assertNear(rows.get(1), Figure.MEAN, 2 / 3.0);
    assertThat(rows).extracting(Row::samples).containsExactly(200, 50);
  }

  @Test
  void resultsDependOnTheSeedAlone() {
    String first = Tables.csv(run(COIN, 1, 1));
    assertThat(Tables.csv(run(COIN, 1, 3))).isEqualTo(first).contains("\"tails, hidden\"");
    assertThat(Tables.csv(run(COIN, 2, 1))).isNotEqualTo(first);
    assertThat(Tables.csv(run(COIN.with(Method.CCA), 1, 1))).startsWith(first);
  }

  @Test
  void aPluginsFailuresAreCounted() {
    Fussy plugin = new Fussy();
    Method method = Method.of("MINE", job -> job.strategy("fussy"));
    List<Row> rows =
        run(
            COIN.with(method).with(method.labelled("AGAIN")),
            1,
            2,
            binder ->
                MapBinder.newMapBinder(binder, String.class, ImputationStrategy.class)
                    .addBinding("fussy")
                    .toInstance(plugin));
    assertThat(plugin.calls).hasValue(200);
    assertThat(rows.get(2).failed()).isEqualTo(plugin.refusals.get()).isBetween(1, 199);
    assertThat(rows.get(3).figures()).isEqualTo(rows.get(2).figures());
    assertThat(Tables.text(rows)).contains("MINE failed: EstimationException: too few");
    assertThat(Tables.csv(rows)).contains("MINE,heads,200," + plugin.refusals + ",");
  }

  private static final class Fussy implements ImputationStrategy {
    private static final long serialVersionUID = 1L;
    final AtomicInteger calls = new AtomicInteger();
    final AtomicInteger refusals = new AtomicInteger();
    final ImputationStrategy cases =
        Pipeline.create().plugins().strategies().named("complete-case");

    @Override
    public String name() {
      return "fussy";
    }

    @Override
    public Imputation impute(ImputationTask task) {
      calls.incrementAndGet();
      if (task.data().column("y").missingCount() > 25) {
        refusals.incrementAndGet();
        throw new EstimationException("too few");
      }
      return cases.impute(task);
    }
  }
}
