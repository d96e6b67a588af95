package io.fracimp.core.math;

import java.util.Optional;

/**
 * A smooth function to maximise. Scale it like a log-likelihood of units with weight one: {@link
 * Newton}'s tolerances are then in squared standard errors. One search calls it, from one thread.
 */
public interface Objective {
  /** The function's value and gradient. A value that is not finite marks a point as not allowed. */
  record Slope(double value, double[] gradient) {}

  /** Returns the value and gradient at a point. */
  Slope at(double[] point);

  /** Returns minus the Hessian, or a positive definite stand-in for it, factorised. */
  Optional<LinearSolver> curvature(double[] point);

  /** Returns a more cautious curvature, for when a step from the usual one does not climb. */
  default Optional<LinearSolver> cautiousCurvature(double[] point) {
    return Optional.empty();
  }

  /**
   * Returns how much a step changes the model on the scale of its linear predictor. Steps that stay
   * large while the function stops rising mean that the maximum is at infinity.
   */
  double stepSize(double[] step);
}
