package io.fracimp.variance.method;

import io.fracimp.core.Context;
import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Solution;
import io.fracimp.variance.Inference;
import io.fracimp.variance.VarianceEstimator;
import io.fracimp.variance.VarianceTask;
import java.util.ArrayList;
import java.util.List;

/**
 * The design variance of each unit's influence: the derivative of the estimate by its weight,
 * through every model.
 */
public final class Linearization implements VarianceEstimator {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "linearization";
  }

  @Override
  public String summary() {
    return "Taylor linearization through every fitted model";
  }

  @Override
  public List<Option> options() {
    return List.of(
        new Option("replicates", "bootstrap replicates in a release file (default 200)"));
  }

  @Override
  public void check(SurveyDesign design, Options options) {
    Bootstrap.count(options);
  }

  @Override
  public Inference estimate(VarianceTask task) {
    Context context = task.context();
    Analyses analyses = Analyses.of(task);
    return new Inference(
        estimates(analyses, task.design().degreesOfFreedom()),
        () ->
            Replication.weights(
                analyses,
                new Bootstrap()
                    .replicates(task.design(), task.options(), context.seed(), context.notes())));
  }

  /** Returns the estimates of each analysis, with linearized standard errors. */
  public static List<List<Estimate>> estimates(Analyses analyses, double degreesOfFreedom) {
    Confidence confidence = Confidence.of(analyses.level(), degreesOfFreedom);
    List<List<Estimate>> estimates = new ArrayList<>();
    for (Solution solution : analyses.solve(analyses.context().notes())) {
      Linearized linearized = Linearized.of(analyses, solution);
      estimates.add(
          Linearized.report(
              solution, linearized.variances(), linearized.missingInformation(), confidence));
    }
    return estimates;
  }
}
