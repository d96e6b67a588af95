package io.fracimp.pipeline;

import static io.fracimp.pipeline.Samples.PIPELINE;
import static io.fracimp.pipeline.Samples.figures;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.inject.Guice;
import com.google.inject.multibindings.MapBinder;
import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Release;
import io.fracimp.core.rows.Rows;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Estimator;
import io.fracimp.estimators.Estimators;
import io.fracimp.estimators.Term;
import io.fracimp.models.LinkFunction;
import io.fracimp.models.ModelCatalog;
import io.fracimp.models.ModelSpec;
import io.fracimp.variance.VarianceEstimator;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipelineTest {
  private static final Table DATA = Samples.incomplete(1, 300);

  @Test
  void oneBindingSwapsTheLinkOrTheVariance() {
    Job job = Job.on(DATA).analysis(Analysis.of("proportions", "y"));
    List<Result.Estimates> probit =
        PIPELINE.run(job.model(ModelSpec.of("y ~ x").with("link", "probit"))).tables();
    LinkFunction link = PIPELINE.plugins().models().links().named("probit");
    assertThat(PIPELINE.run(job.model("y ~ x")).tables()).isNotEqualTo(probit);
    assertThat(
            Pipeline.create(FracimpModule.use(LinkFunction.class, "probit"))
                .run(job.model("y ~ x"))
                .tables())
        .isEqualTo(probit);
    assertThat(
            Pipeline.create(binder -> binder.bind(LinkFunction.class).toInstance(link))
                .run(job.model("y ~ x"))
                .tables())
        .isEqualTo(probit);
    Pipeline injected =
        Guice.createInjector(
                new FracimpModule(), FracimpModule.use(VarianceEstimator.class, "bootstrap"))
            .getInstance(Pipeline.class);
    assertThat(injected.run(job).tables())
        .isEqualTo(PIPELINE.run(job.variance("bootstrap")).tables());
    assertThatThrownBy(() -> Pipeline.create(FracimpModule.use(LinkFunction.class, "probbit")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("'probit'");
  }

  @Test
  void aModuleAddsAnEstimandThatIsAFunctionOfTheTable() {
    Estimand agreement =
        new Estimand() {
          @Override
          public String name() {
            return "agreement";
          }

          @Override
          public Estimator bind(Options options, Schema schema, ModelCatalog catalog) {
            return Estimators.ofTable(
                List.of(Samples.Y, Samples.Z),
                List.of(Term.named("both low")),
                table -> new double[] {table[0][0]});
          }
        };
    Pipeline pipeline =
        Pipeline.create(
            binder ->
                MapBinder.newMapBinder(binder, String.class, Estimand.class)
                    .addBinding("agreement")
                    .toInstance(agreement));
    Result result =
        pipeline.run(
            Samples.job(DATA)
                .analysis(Analysis.of("agreement").by("g"))
                .analysis(Analysis.of("proportions", "y", "z").by("g").named("table")));
    assertThat(result.estimate("agreement", "g=b/both low").standardError())
        .isEqualTo(result.estimate("table", "g=b/y=1:z=1").standardError());
  }

  @ParameterizedTest
  @ValueSource(strings = {"linearization", "bootstrap"})
  void anEstimatingFunctionGivesWhatTheBuiltInModelDoes(String method) {
    Table data =
        DATA.with(
                Column.of(
                    Variable.ordinal("b", "no", "yes"),
                    300,
                    row -> Math.min(1, DATA.column("y").value(row))))
            .with(Samples.numbers("big", 300, row -> 1e4 * DATA.column("x").value(row)));
    Estimator logistic =
        Estimators.ofEquations(
            List.of("b", "big"),
            List.of(Term.named("cut"), Term.named("slope")),
            new double[2],
            (row, beta) -> {
              double residual = row[0] - 1 / (1 + Math.exp(beta[0] - beta[1] * row[1]));
              return new double[] {residual, residual * row[1]};
            });
    Job job =
        Job.on(data)
            .model("b ~ x + v")
            .variance(Options.of("method", method).with("replicates", 20));
    Samples.assertSame(
        job.analysis(Analysis.of("own", logistic)),
        job.analysis(Analysis.of("regression").with("formula", "b ~ big")),
        1e-6);
  }

  @Test
  void equationsWithNoRootAreAnError() {
    Estimator none =
        Estimators.ofEquations(
            List.of("x"),
            List.of(Term.named("t")),
            new double[] {1},
            (row, t) -> new double[] {Math.exp(-t[0])});
    assertThatThrownBy(() -> PIPELINE.run(Job.on(DATA).analysis(Analysis.of("own", none))))
        .isInstanceOf(EstimationException.class)
        .hasMessageContainingAll("'own'", "no root");
  }

  /** Kendall's null variance of C − D is 4 (1 − Σ p³)(1 − Σ q³) / 9n for margins p and q. */
  @Test
  void theNullStandardErrorIsKendalls() {
    Result result =
        PIPELINE.run(
            Job.on(Samples.complete(1, 300))
                .analysis(Analysis.of("independence", "y", "z"))
                .analysis(Analysis.of("association", "y", "z"))
                .analysis(Analysis.of("proportions", "y").named("y"))
                .analysis(Analysis.of("proportions", "z").named("z")));
    double product =
        result.tables().stream()
            .skip(2)
            .mapToDouble(
                table ->
                    1
                        - table.estimates().stream()
                            .mapToDouble(share -> Math.pow(share.value(), 3))
                            .sum())
            .reduce(1, (a, b) -> a * b);
    Estimate test = result.estimate("independence", "null");
    assertThat(test.standardError()).isCloseTo(Math.sqrt(4 * product / (9 * 299)), within(1e-10));
    assertThat(test.statistic())
        .isCloseTo(
            result.estimate("association", "C-D").value() / test.standardError(), within(1e-10));
    assertThat(result.estimate("independence", "non-null").withTerm("C-D"))
        .isEqualTo(result.estimate("association", "C-D"));
  }

  @Test
  void intervalsStayInsideTheRange() {
    Table rare =
        Table.of(
            Column.of(Samples.Y, 40, row -> row == 0 ? 0 : row < 20 ? 1 : 2),
            Column.of(Samples.Z, 40, row -> row == 39 ? 1 : row < 21 ? row % 2 : 2));
    Result result =
        PIPELINE.run(
            Job.on(rare)
                .analysis(Analysis.of("proportions", "y"))
                .analysis(Analysis.of("association", "y", "z")));
    Estimate share = result.estimate("proportions", "y=1");
    // The logit interval, with t(39) = 2.02269092.
    assertThat(share.lower())
        .isCloseTo(
            1 / (1 + 39 * Math.exp(2.02269092 * share.standardError() / (0.025 * 0.975))),
            within(1e-9));
    assertThat(Arrays.stream(figures(result, Estimate::upper)).max().orElseThrow()).isLessThan(1);
  }

  @Test
  void aLinearizedJobReleasesBootstrapReplicates() {
    Job job =
        Job.on(DATA)
            .model("y ~ x")
            .variance(Options.of("replicates", 30))
            .analysis(Analysis.of("total", "y"));
    Release release = PIPELINE.run(job).release();
    Rows rows = release.completions().get(0).of(release.blocks().get(0));
    double[] scores = Arrays.stream(rows.values("y")).map(level -> level + 1).toArray();
    double total = Vectors.dot(release.weights(rows), scores);
    double squares =
        IntStream.range(0, 30)
            .mapToDouble(
                b -> Math.pow(Vectors.dot(release.replicateWeights(rows, b), scores) - total, 2))
            .sum();
    assertThat(Math.sqrt(release.replicateScale().scale() * squares))
        .isCloseTo(
            PIPELINE.run(job.variance("bootstrap")).estimate("total", "y").standardError(),
            within(1e-9));
  }

  /**
   * For a total, balanced half-samples give the linearized variance exactly, whatever the matrix.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4, 11, 15, 25, 39, 50})
  void halfSamplesAreBalanced(int strata) {
    Table data =
        Samples.complete(1, 300)
            .with(Samples.numbers("s", 300, row -> row % strata))
            .with(Samples.numbers("c", 300, row -> row < 150 ? 0 : 1));
    Job job =
        Job.on(data)
            .design(Options.of("strata", "s").with("cluster", "c"))
            .analysis(Analysis.of("total", "v"));
    Samples.assertSame(job, job.variance("brr"), 1e-9);
  }
}
