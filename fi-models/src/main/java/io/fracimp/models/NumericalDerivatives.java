package io.fracimp.models;

import org.jspecify.annotations.Nullable;

/** Derivatives of a log-probability by finite differences. */
final class NumericalDerivatives {
  /** Balances rounding against a fourth-order error for numbers on the scale of a link. */
  private static final double STEP = 1e-3;

  private final Distribution distribution;
  private final double[] scalars;
  private final double[] predictors;
  private final double outcome;

  private NumericalDerivatives(
      Distribution distribution, double[] scalars, double[] predictors, double outcome) {
    this.distribution = distribution;
    this.scalars = scalars.clone();
    this.predictors = predictors.clone();
    this.outcome = outcome;
  }

  static double of(
      Distribution distribution,
      double[] scalars,
      double[] predictors,
      double outcome,
      double[] gradient,
      double @Nullable [] hessian) {
    NumericalDerivatives f = new NumericalDerivatives(distribution, scalars, predictors, outcome);
    double centre = distribution.logProbability(scalars, predictors, outcome);
    int size = gradient.length;
    double[] steps = new double[size];
    for (int i = 0; i < size && Double.isFinite(centre); i++) {
      // Near the edge of the allowed region, as between close cut-points, the step must shrink.
      double h = STEP;
      double up = f.at(i, h, i, 0);
      double down = f.at(i, -h, i, 0);
      while (!(Math.abs(up + down - 2 * centre) < 1e-4) && h > 1e-10) {
        h /= 8;
        up = f.at(i, h, i, 0);
        down = f.at(i, -h, i, 0);
      }
      steps[i] = h;
      gradient[i] = (8 * (up - down) - (f.at(i, 2 * h, i, 0) - f.at(i, -2 * h, i, 0))) / (12 * h);
      if (hessian != null) {
        hessian[i * size + i] = (up + down - 2 * centre) / (h * h);
        for (int j = 0; j < i; j++) {
          double k = steps[j];
          double mixed =
              f.at(i, h, j, k) - f.at(i, h, j, -k) - f.at(i, -h, j, k) + f.at(i, -h, j, -k);
          hessian[i * size + j] = mixed / (4 * h * k);
          hessian[j * size + i] = hessian[i * size + j];
        }
      }
    }
    return centre;
  }

  private double at(int i, double alongI, int j, double alongJ) {
    double oldI = get(i);
    double oldJ = get(j);
    set(j, oldJ + alongJ);
    set(i, oldI + alongI);
    double value = distribution.logProbability(scalars, predictors, outcome);
    set(i, oldI);
    set(j, oldJ);
    return value;
  }

  private double get(int i) {
    return i < scalars.length ? scalars[i] : predictors[i - scalars.length];
  }

  private void set(int i, double value) {
    if (i < scalars.length) {
      scalars[i] = value;
    } else {
      predictors[i - scalars.length] = value;
    }
  }
}
