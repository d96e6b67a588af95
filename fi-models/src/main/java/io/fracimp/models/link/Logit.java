package io.fracimp.models.link;

import io.fracimp.models.LinkFunction;

/** G(t) = 1 / (1 + e⁻ᵗ). */
public final class Logit implements LinkFunction {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "logit";
  }

  @Override
  public String summary() {
    return "logistic; slopes are log odds ratios";
  }

  @Override
  public double cdf(double t) {
    return 1 / (1 + Math.exp(-t));
  }

  @Override
  public double survival(double t) {
    return cdf(-t);
  }

  @Override
  public double logCdf(double t) {
    return Math.min(t, 0) - Math.log1p(Math.exp(-Math.abs(t)));
  }

  @Override
  public double logSurvival(double t) {
    return logCdf(-t);
  }

  @Override
  public double density(double t) {
    double odds = Math.exp(-Math.abs(t));
    return odds / ((1 + odds) * (1 + odds));
  }

  @Override
  public double logDensity(double t) {
    return 2 * logCdf(Math.abs(t)) - Math.abs(t);
  }

  @Override
  public double densityScore(double t) {
    return 1 - 2 * cdf(t);
  }

  @Override
  public double quantile(double p) {
    return Math.log(p) - Math.log1p(-p);
  }
}
