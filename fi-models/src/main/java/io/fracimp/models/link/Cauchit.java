package io.fracimp.models.link;

import io.fracimp.models.LinkFunction;

/** G(t) = ½ + arctan(t) / π. */
public final class Cauchit implements LinkFunction {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "cauchit";
  }

  @Override
  public String summary() {
    return "Cauchy; heavy tails";
  }

  @Override
  public double cdf(double t) {
    return Math.atan2(1, -t) / Math.PI;
  }

  @Override
  public double survival(double t) {
    return cdf(-t);
  }

  @Override
  public double density(double t) {
    return 1 / (Math.PI * (1 + t * t));
  }

  @Override
  public double logDensity(double t) {
    return -Math.log(Math.PI) - 2 * Math.log(Math.hypot(1, t));
  }

  @Override
  public double densityScore(double t) {
    return -2 * t / (1 + t * t);
  }

  @Override
  public double quantile(double p) {
    return p > 0.5 ? -quantile(1 - p) : -1 / Math.tan(Math.PI * p);
  }
}
