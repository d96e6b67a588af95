package io.fracimp.dr;

import io.fracimp.core.math.Vectors;
import io.fracimp.models.Distribution;
import java.util.Arrays;

/**
 * An outcome's distribution for one history. Where cumulative curves cross, a negative probability
 * becomes zero and the rest are rescaled (She, 2017, equation 5.8).
 */
final class Levels {
  /** Which derivatives are wanted. */
  enum Order {
    VALUE,
    FIRST,
    SECOND
  }

  /** The logarithms until {@link #normalised}. */
  final double[] probabilities;

  /** Each log-probability's derivative by the local numbers and then by the odds. */
  final double[][] scores;

  /** Each unrepaired log-probability's Hessian by the scalars and predictors, row-major. */
  final double[][] hessians;

  /** The number of negative probabilities. */
  final int repaired;

  Levels(Distribution distribution, int count, Layout layout, double[] local, Order order) {
    int own = layout.scalars() + layout.predictors();
    double[] scalars = Arrays.copyOf(local, layout.scalars());
    double[] predictors = Arrays.copyOfRange(local, layout.scalars(), own);
    probabilities = new double[count];
    scores = new double[order == Order.VALUE ? 0 : count][];
    hessians = new double[order == Order.SECOND ? count : 0][];
    int impossible = 0;
    for (int level = 0; level < count; level++) {
      if (order == Order.VALUE) {
        probabilities[level] = distribution.logProbability(scalars, predictors, level);
      } else {
        double[] gradient = new double[own];
        double[] hessian = null;
        if (order == Order.SECOND) {
          hessian = new double[own * own];
          hessians[level] = hessian;
        }
        probabilities[level] =
            distribution.derivatives(scalars, predictors, level, gradient, hessian);
        scores[level] = Arrays.copyOf(gradient, local.length + 1);
      }
      if (!(probabilities[level] > Double.NEGATIVE_INFINITY)) {
        probabilities[level] = Double.NEGATIVE_INFINITY;
        impossible++;
      }
    }
    repaired = impossible == 0 || distribution.isValid(scalars, predictors) ? 0 : impossible;
  }

  /** Turns the logarithms into shares that sum to one, and centres the scores to match. */
  Levels normalised() {
    Vectors.softmax(probabilities, 0, probabilities.length);
    if (scores.length > 0) {
      double[] mean = new double[scores[0].length];
      for (int level = 0; level < scores.length; level++) {
        if (probabilities[level] > 0) {
          Vectors.addScaled(mean, probabilities[level], scores[level]);
        } else {
          Arrays.fill(scores[level], 0);
        }
      }
      for (double[] score : scores) {
        Vectors.addScaled(score, -1, mean);
      }
    }
    return this;
  }
}
