package io.fracimp.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.math.Vectors;
import io.fracimp.estimators.Estimate;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Pipeline;
import io.fracimp.variance.VarianceEstimator;
import org.junit.jupiter.api.Test;

/**
 * The tests of a {@link VarianceEstimator}. Their sample has 40 strata of two clusters each, and
 * the design's jackknife weights as replicate columns.
 */
public interface VarianceContract extends PluginContract<VarianceEstimator> {
  /** Returns the method's keys. */
  default Options options() {
    return Options.none();
  }

  /** Returns the keys of a strategy that the method accepts. */
  default Options imputation() {
    return Options.of("strategy", "fractional");
  }

  /**
   * Returns the relative error allowed in a standard error. A method that draws at random needs
   * more than the default.
   */
  default double tolerance() {
    return 0.02;
  }

  /**
   * With next to nothing missing, a total has the textbook variance: the sum of the strata's
   * squared differences.
   */
  @Test
  default void followsTheDesign() {
    Table table = Sample.lacking("y", 0.005);
    double[] differences = new double[Sample.STRATA];
    for (int row = 0; row < table.size(); row++) {
      differences[(int) table.column("stratum").value(row)] +=
          (2 * table.column("cluster").value(row) - 1)
              * table.column("w").value(row)
              * table.column("v").value(row);
    }
    Estimate total =
        Sample.pipeline(VarianceEstimator.class, plugin(), 1)
            .run(job(table).analysis(Analysis.of("total", "v")))
            .estimate("total", "v");
    Checks.close(
        Math.sqrt(Vectors.dot(differences, differences)),
        total.standardError(),
        tolerance(),
        0,
        "the standard error of a total");
  }

  /**
   * Imputed values do not count as observed ones, and the result is the same on any number of
   * threads.
   */
  @Test
  default void allowsForImputation() {
    Table table = Sample.lacking("y", 0.6);
    Job job = job(table).analysis(Analysis.of("mean", "y"));
    Estimate mean =
        Sample.pipeline(VarianceEstimator.class, plugin(), 1).run(job).estimate("mean", "y");
    assertEquals(
        mean,
        Sample.pipeline(VarianceEstimator.class, plugin(), 3).run(job).estimate("mean", "y"),
        "on three threads");
    // With no predictor, imputing adds nothing to what the respondents say.
    Estimate respondents =
        Pipeline.create()
            .run(Job.on(table).design(Sample.DESIGN).analysis(Analysis.of("mean", "y")))
            .estimate("mean", "y");
    Checks.close(
        respondents.standardError(),
        mean.standardError(),
        tolerance(),
        0,
        "the standard error of an imputed mean");
  }

  private Job job(Table table) {
    return Job.on(table)
        .design(Sample.DESIGN.with("replicate_weights", "rep[0-9]+").with("replicate_scale", 0.5))
        .imputation(imputation())
        .model("y ~ 1")
        .variance(options())
        .variance(Sample.alias(plugin()));
  }
}
