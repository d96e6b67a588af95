package io.fracimp.models.link;

import io.fracimp.models.LinkFunction;

/** G(t) = exp(−e⁻ᵗ), the mirror image of the complementary log-log link. */
public final class Loglog implements LinkFunction {
  private static final long serialVersionUID = 1L;
  private static final LinkFunction MIRROR = new Cloglog();

  @Override
  public String name() {
    return "loglog";
  }

  @Override
  public String summary() {
    return "exp(-exp(-t))";
  }

  @Override
  public double cdf(double t) {
    return MIRROR.survival(-t);
  }

  @Override
  public double survival(double t) {
    return MIRROR.cdf(-t);
  }

  @Override
  public double logCdf(double t) {
    return MIRROR.logSurvival(-t);
  }

  @Override
  public double logSurvival(double t) {
    return MIRROR.logCdf(-t);
  }

  @Override
  public double logDensity(double t) {
    return MIRROR.logDensity(-t);
  }

  @Override
  public double densityScore(double t) {
    return -MIRROR.densityScore(-t);
  }

  @Override
  public double quantile(double p) {
    return -Math.log(-Math.log(p));
  }
}
