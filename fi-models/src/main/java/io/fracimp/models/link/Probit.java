package io.fracimp.models.link;

import io.fracimp.core.math.Distributions;
import io.fracimp.models.LinkFunction;

/** The standard normal distribution function. */
public final class Probit implements LinkFunction {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "probit";
  }

  @Override
  public String summary() {
    return "standard normal";
  }

  @Override
  public double cdf(double t) {
    return Distributions.normalCdf(t);
  }

  @Override
  public double survival(double t) {
    return cdf(-t);
  }

  @Override
  public double logCdf(double t) {
    return Distributions.normalLogCdf(t);
  }

  @Override
  public double logSurvival(double t) {
    return logCdf(-t);
  }

  @Override
  public double logDensity(double t) {
    return Distributions.normalLogDensity(t);
  }

  @Override
  public double densityScore(double t) {
    return -t;
  }

  @Override
  public double quantile(double p) {
    return Distributions.normalQuantile(p);
  }
}
