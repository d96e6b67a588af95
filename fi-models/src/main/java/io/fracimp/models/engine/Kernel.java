package io.fracimp.models.engine;

import io.fracimp.models.Distribution;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Evaluates any distribution at many sites, one site at a time. A subclass is a faster way for one.
 */
public class Kernel implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A distribution that chooses its kernel. */
  public interface Source {
    /** Returns the kernel. */
    Kernel kernel();
  }

  private final Distribution distribution;

  /** Creates the kernel of a distribution. */
  public Kernel(Distribution distribution) {
    this.distribution = distribution;
  }

  /** Fills in the batch's log-probabilities and gradient. */
  void evaluate(Batch batch) {
    double[] predictors = new double[batch.predictors.length];
    double[] gradient = new double[batch.gradient.length];
    for (int site = 0; site < batch.outcomes.length; site++) {
      double outcome = batch.outcomes[site];
      if (Double.isNaN(outcome)) {
        continue;
      }
      batch.predictorsAt(site, predictors);
      batch.invalid += distribution.isValid(batch.scalars, predictors) ? 0 : 1;
      double logP =
          gradient.length == 0
              ? distribution.logProbability(batch.scalars, predictors, outcome)
              : distribution.derivatives(batch.scalars, predictors, outcome, gradient, null);
      batch.logProbabilities[site] = logP;
      for (int i = 0; i < gradient.length; i++) {
        batch.gradient[i][site] = logP == Double.NEGATIVE_INFINITY ? 0 : gradient[i];
        gradient[i] = 0;
      }
    }
  }

  /**
   * Works out minus the weighted second derivatives. Those by two scalars are summed into the lower
   * triangle of a matrix. Those by predictor k and by scalar or predictor i ≤ k go, site by site,
   * to {@code mixed[k][i]}.
   */
  void curvature(
      Batch batch, double[] weights, double[] matrix, int corner, int stride, double[][][] mixed) {
    int scalars = batch.scalars.length;
    double[] predictors = new double[batch.predictors.length];
    int size = scalars + predictors.length;
    double[] gradient = new double[size];
    double[] hessian = new double[size * size];
    for (int site = 0; site < weights.length; site++) {
      double weight = weights[site];
      if (weight == 0 || Double.isNaN(batch.outcomes[site])) {
        continue;
      }
      batch.predictorsAt(site, predictors);
      Arrays.fill(gradient, 0);
      Arrays.fill(hessian, 0);
      distribution.derivatives(batch.scalars, predictors, batch.outcomes[site], gradient, hessian);
      for (int i = 0; i < scalars; i++) {
        for (int j = 0; j <= i; j++) {
          matrix[corner + i * stride + j] -= weight * hessian[i * size + j];
        }
      }
      for (int i = scalars; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          mixed[i - scalars][j][site] = -weight * hessian[i * size + j];
        }
      }
    }
  }
}
