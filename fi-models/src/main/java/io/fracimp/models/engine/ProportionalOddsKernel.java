package io.fracimp.models.engine;

import io.fracimp.core.math.Vectors;
import io.fracimp.models.Distribution;

/**
 * The cumulative logit model with one exponential per site. Between cuts a &lt; b the probability
 * factorises, with no cancellation, as G(b − η) × (1 − G(a − η)) × (1 − eᵃ⁻ᵇ).
 */
public final class ProportionalOddsKernel extends Kernel {
  private static final long serialVersionUID = 1L;

  /**
   * Beyond this, the products of exponentials could overflow, and the general kernel takes over.
   */
  private static final double LARGEST = 150;

  /** Creates the kernel of a parallel cumulative logit distribution. */
  public ProportionalOddsKernel(Distribution distribution) {
    super(distribution);
  }

  @Override
  void evaluate(Batch batch) {
    if (!isOrdinary(batch)) {
      super.evaluate(batch);
      return;
    }
    Levels levels = new Levels(batch.scalars);
    int cuts = batch.scalars.length;
    double[] predictor = batch.predictors[0];
    boolean withGradient = batch.gradient.length > 0;
    double[][] byCut = withGradient ? padded(batch.gradient, cuts) : batch.gradient;
    for (int site = 0; site < predictor.length; site++) {
      if (Double.isNaN(batch.outcomes[site])) {
        continue;
      }
      int level = (int) batch.outcomes[site];
      double odds = Math.exp(predictor[site]);
      double lower = levels.lowerOdds[level];
      double upper = levels.upperOdds[level] * odds;
      double overLower = 1 / (odds + lower);
      double atMost = 1 / (1 + upper);
      batch.logProbabilities[site] = Math.log(atMost * odds * overLower * levels.gap[level]);
      if (withGradient) {
        double below = lower * overLower;
        double above = upper * atMost;
        byCut[level][site] = -below - levels.gapSlope[level];
        byCut[level + 1][site] = above + levels.gapSlope[level];
        batch.gradient[cuts][site] = below - above;
      }
    }
  }

  @Override
  void curvature(
      Batch batch, double[] weights, double[] matrix, int corner, int stride, double[][][] mixed) {
    if (!isOrdinary(batch)) {
      super.curvature(batch, weights, matrix, corner, stride, mixed);
      return;
    }
    Levels levels = new Levels(batch.scalars);
    int cuts = batch.scalars.length;
    double[][] byCut = padded(mixed[0], cuts);
    double[] levelWeights = new double[cuts + 1];
    for (int site = 0; site < weights.length; site++) {
      if (Double.isNaN(batch.outcomes[site])) {
        continue;
      }
      int level = (int) batch.outcomes[site];
      double odds = Math.exp(batch.predictors[0][site]);
      double lower = levels.lowerOdds[level];
      double upper = levels.upperOdds[level] * odds;
      double atLower = weights[site] * lower * odds / ((odds + lower) * (odds + lower));
      double atUpper = weights[site] * upper / ((1 + upper) * (1 + upper));
      byCut[level][site] = -atLower;
      byCut[level + 1][site] = -atUpper;
      mixed[0][cuts][site] = atLower + atUpper;
      levelWeights[level] += weights[site];
    }
    for (int cut = 0; cut < cuts; cut++) {
      int diagonal = corner + cut * stride + cut;
      matrix[diagonal] -= Vectors.sum(mixed[0][cut]);
      if (cut > 0) {
        double gap = levelWeights[cut] * levels.gapSlope[cut] * (1 + levels.gapSlope[cut]);
        matrix[diagonal] += gap;
        matrix[diagonal - stride - 1] += gap;
        matrix[diagonal - 1] -= gap;
      }
    }
  }

  /** Returns the cuts' arrays between two spare ones, so that the end levels need no branch. */
  private static double[][] padded(double[][] arrays, int cuts) {
    double[][] padded = new double[cuts + 2][];
    System.arraycopy(arrays, 0, padded, 1, cuts);
    padded[0] = new double[arrays[0].length];
    padded[cuts + 1] = padded[0];
    return padded;
  }

  private static boolean isOrdinary(Batch batch) {
    double previous = -LARGEST;
    for (double cut : batch.scalars) {
      if (!(cut > previous && cut < LARGEST)) {
        return false;
      }
      previous = cut;
    }
    for (double value : batch.predictors[0]) {
      if (!(Math.abs(value) < LARGEST)) {
        return false;
      }
    }
    return true;
  }

  /** For each level between cuts a and b: eᵃ, e⁻ᵇ, 1 − eᵃ⁻ᵇ, and the derivative of its log by b. */
  private static final class Levels {
    final double[] lowerOdds;
    final double[] upperOdds;
    final double[] gap;
    final double[] gapSlope;

    Levels(double[] cuts) {
      lowerOdds = new double[cuts.length + 1];
      upperOdds = new double[cuts.length + 1];
      gap = new double[cuts.length + 1];
      gapSlope = new double[cuts.length + 1];
      for (int level = 0; level <= cuts.length; level++) {
        double a = level == 0 ? Double.NEGATIVE_INFINITY : cuts[level - 1];
        double b = level == cuts.length ? Double.POSITIVE_INFINITY : cuts[level];
        lowerOdds[level] = Math.exp(a);
        upperOdds[level] = Math.exp(-b);
        gap[level] = -Math.expm1(a - b);
        gapSlope[level] = 1 / Math.expm1(b - a);
      }
    }
  }
}
