package io.fracimp.models.engine;

/** A distribution's inputs and outputs at many sites, column by column. */
final class Batch {
  final double[] scalars;
  final double[][] predictors;

  /** NaN at sites that are passed over. */
  final double[] outcomes;

  final double[] logProbabilities;

  /** By each scalar and then by each predictor; empty if it is not wanted. */
  final double[][] gradient;

  /** The number of sites at which the parameters give no distribution. */
  int invalid;

  Batch(double[] scalars, double[][] predictors, double[] outcomes, boolean withGradient) {
    this.scalars = scalars;
    this.predictors = predictors;
    this.outcomes = outcomes;
    this.logProbabilities = new double[outcomes.length];
    this.gradient = new double[withGradient ? scalars.length + predictors.length : 0][];
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] = new double[outcomes.length];
    }
  }

  void predictorsAt(int site, double[] target) {
    for (int k = 0; k < target.length; k++) {
      target[k] = predictors[k][site];
    }
  }
}
