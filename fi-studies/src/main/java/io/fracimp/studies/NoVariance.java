package io.fracimp.studies;

import static java.lang.Double.NaN;

import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Solution;
import io.fracimp.variance.Inference;
import io.fracimp.variance.VarianceEstimator;
import io.fracimp.variance.VarianceTask;
import java.util.List;
import java.util.stream.IntStream;

/** A variance plugin that gives the estimates alone. */
final class NoVariance implements VarianceEstimator {
  static final String NAME = "estimates-only";
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String summary() {
    return "no standard errors";
  }

  @Override
  public Inference estimate(VarianceTask task) {
    return new Inference(
        task.solve(task.imputation().datasets().get(0), task.context().notes()).stream()
            .map(NoVariance::estimates)
            .toList(),
        () -> {
          throw new UnsupportedOperationException(NAME + " has no replicates");
        });
  }

  private static List<Estimate> estimates(Solution solution) {
    double[] values = solution.estimates();
    return IntStream.range(0, values.length)
        .mapToObj(
            i ->
                new Estimate(
                    solution.terms().get(i).name(), values[i], NaN, NaN, NaN, NaN, NaN, NaN, NaN))
        .toList();
  }
}
