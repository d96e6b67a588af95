package io.fracimp.models.engine;

import java.util.Comparator;
import io.fracimp.core.EstimationException;
import java.util.stream.IntStream;
import io.fracimp.models.Model;
import io.fracimp.core.math.Newton;
import io.fracimp.core.math.Vectors;

/** Says why a fit did not converge, and what to try. */
public final class Failures {
  private Failures() {}

  /** Returns the error for a model whose search ended as {@code result} did. */
  public static EstimationException of(Model model, Screening screening, Newton.Result result) {
    String cause;
    if (!model.outcome().isCategorical()) {
      cause = "the predictors may determine '" + model.outcome().name() + "' exactly, or its bounds may not suit a normal distribution; drop a predictor, or try scale = \"log\"";
    } else if (result.status() == Newton.Status.STALLED) {
      cause = "its maximum is at the edge of what the family allows, as when cumulative curves that are not parallel cross; try parallel slopes, another family or fewer levels";
    } else {
      double[] moves = Vectors.product(result.step(), screening.scales());
      int first = Math.min(model.distribution().scalars().size(), moves.length - 1);
      int worst = IntStream.range(first, moves.length).boxed().max(Comparator.comparingDouble(i -> Math.abs(moves[i]))).orElse(0);
      cause = "the outcome is separated, so the estimate of " + model.parameters().get(worst).name() + " is infinite or not identified; drop that predictor or merge levels";
    }
    return new EstimationException("the model " + model.spec().formula() + " does not converge: " + cause);
  }
}
