package io.fracimp.vector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.Workers;
import io.fracimp.core.kernel.Arithmetic;
import io.fracimp.core.math.RandomStream;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.estimators.Estimate;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Pipeline;
import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class VectorArithmeticTest {
  private static final List<Arithmetic> KERNELS =
      List.of(Arithmetic.scalar(), new VectorArithmetic());

  @Property(seed = "1", tries = 200)
  void exponentialsAndLogarithmsAreWithinAFewUlps(
      @ForAll long seed, @ForAll @IntRange(max = 70) int count) {
    RandomStream random = RandomStream.of(seed, "test");
    double[] x =
        DoubleStream.generate(() -> random.normal() * Math.pow(10, 5.5 * random.uniform() - 3))
            .limit(count)
            .toArray();
    for (Arithmetic kernel : KERNELS) {
      double[] exponentials = x.clone();
      kernel.exp(exponentials);
      double[] logs = exponentials.clone();
      kernel.log(logs);
      for (int i = 0; i < count; i++) {
        assertClose(exponentials[i], StrictMath.exp(x[i]));
        assertClose(logs[i], StrictMath.log(exponentials[i]));
      }
    }
  }

  @Test
  void specialValuesComeOutAsFromMath() {
    for (double value :
        new double[] {
          Double.NaN,
          Double.NEGATIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          0,
          1,
          -1,
          -745,
          709.7,
          1e-320,
          Double.MAX_VALUE
        }) {
      double[] exponentials = DoubleStream.generate(() -> value).limit(16).toArray();
      double[] logs = exponentials.clone();
      KERNELS.get(1).exp(exponentials);
      KERNELS.get(1).log(logs);
      assertClose(exponentials[3], StrictMath.exp(value));
      assertClose(logs[3], StrictMath.log(value));
    }
  }

  /** Whole numbers, so that every order of summing is exact. */
  @Property(seed = "1", tries = 60)
  void sumsHaveTheirClosedForms(
      @ForAll @IntRange(max = 70) int count, @ForAll @IntRange(max = 9) int offset) {
    double[] values = DoubleStream.iterate(1, value -> value + 1).limit(count + offset).toArray();
    for (Arithmetic kernel : KERNELS) {
      double[] weights = new double[count];
      kernel.addScaled(weights, 6, values, offset, offset);
      assertThat(kernel.dot(weights, values, offset, offset))
          .isEqualTo(count * (count + 1.0) * (2 * count + 1));
    }
  }

  @Test
  void aLargeJobAgreesWithTheScalarKernelAndWithItselfOnAnyThreads() {
    assumeTrue(VectorArithmetic.ifFaster().isPresent(), "this processor has too few lanes");
    int size = 20_000;
    RandomStream random = RandomStream.of(1, "test");
    Column x = Column.of(Variable.continuous("x"), size, row -> random.normal());
    Table table = Table.of(x);
    for (String name : List.of("y", "z")) {
      table =
          table.with(
              Column.of(
                  Variable.ordinal(name, "1", "2", "3"),
                  size,
                  row ->
                      random.uniform() < 0.3
                          ? Double.NaN
                          : Math.max(
                              0, Math.min(2, Math.round(1 + x.value(row) + random.normal())))));
    }
    assertThat(Arithmetic.of(UnitBlock.split(table).get(0))).isInstanceOf(VectorArithmetic.class);
    Job job =
        Job.on(table)
            .impute("y", "z")
            .covariates("x")
            .analysis(Analysis.of("association", "y", "z"));
    for (Job each :
        List.of(job, job.variance(Options.of("method", "bootstrap").with("replicates", 4)))) {
      double[] cold = figures(each, 1);
      assertThat(figures(each, 3)).containsExactly(cold);
      System.setProperty("fracimp.kernel", "scalar");
      try {
        assertThat(figures(each, 1)).containsExactly(cold, within(1e-9));
      } finally {
        System.clearProperty("fracimp.kernel");
      }
    }
  }

  private static double[] figures(Job job, int threads) {
    List<Estimate> estimates =
        Pipeline.create(binder -> binder.bind(Workers.class).toInstance(Workers.of(threads)))
            .run(job)
            .tables()
            .get(0)
            .estimates();
    return estimates.stream()
        .flatMapToDouble(each -> DoubleStream.of(each.value(), each.standardError()))
        .toArray();
  }

  private static void assertClose(double found, double expected) {
    assertThat(
            Double.compare(found, expected) == 0
                || Math.abs(found - expected) <= 4 * Math.ulp(expected))
        .as("%s against %s", found, expected)
        .isTrue();
  }
}
