package io.fracimp.models.link;

import io.fracimp.models.LinkFunction;

/** G(t) = 1 − exp(−eᵗ). */
public final class Cloglog implements LinkFunction {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "cloglog";
  }

  @Override
  public String summary() {
    return "1 - exp(-exp(t)); proportional hazards";
  }

  @Override
  public double cdf(double t) {
    return -Math.expm1(-Math.exp(t));
  }

  @Override
  public double survival(double t) {
    return Math.exp(-Math.exp(t));
  }

  @Override
  public double logCdf(double t) {
    // Below -40, G(t) equals exp(t) to working precision.
    return t < -40 ? t : LinkFunction.super.logCdf(t);
  }

  @Override
  public double logSurvival(double t) {
    return -Math.exp(t);
  }

  @Override
  public double logDensity(double t) {
    return t - Math.exp(t);
  }

  @Override
  public double densityScore(double t) {
    return 1 - Math.exp(t);
  }

  @Override
  public double quantile(double p) {
    return Math.log(-Math.log1p(-p));
  }
}
