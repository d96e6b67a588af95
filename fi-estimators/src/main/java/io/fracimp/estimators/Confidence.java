package io.fracimp.estimators;

import io.fracimp.core.math.Distributions;

/**
 * Makes t intervals that stay inside a term's range: on the logit scale between two bounds, and on
 * the log scale beside one. Immutable.
 */
public final class Confidence {
  private final double degreesOfFreedom;
  private final double multiplier;

  private Confidence(double level, double degreesOfFreedom) {
    this.degreesOfFreedom = degreesOfFreedom;
    this.multiplier = Distributions.tQuantile((1 + level) / 2, degreesOfFreedom);
  }

  /** Returns intervals at a level such as 0.95. */
  public static Confidence of(double level, double degreesOfFreedom) {
    return new Confidence(level, degreesOfFreedom);
  }

  /** Returns the number of standard errors on each side. */
  public double multiplier() {
    return multiplier;
  }

  /** Returns a term's result. */
  public Estimate estimate(Term term, double value, double standardError) {
    double reach = multiplier * standardError;
    return estimate(
        term, value, standardError, moved(term, value, -reach), moved(term, value, reach));
  }

  /** Returns a term's result with an interval that was found in another way. */
  public Estimate estimate(
      Term term, double value, double standardError, double lower, double upper) {
    double nan = Double.NaN;
    if (!Double.isFinite(value)) {
      return new Estimate(term.name(), nan, nan, nan, nan, degreesOfFreedom, nan, nan, nan);
    }
    double statistic = standardError > 0 ? (value - term.nullValue()) / standardError : nan;
    return new Estimate(
        term.name(),
        value,
        standardError,
        lower,
        upper,
        degreesOfFreedom,
        statistic,
        Distributions.fUpperTail(statistic * statistic, 1, degreesOfFreedom),
        nan);
  }

  private static double moved(Term term, double value, double change) {
    double above = value - term.lower();
    double below = term.upper() - value;
    if (change == 0 || !(above > 0 && below > 0) || Double.isInfinite(Math.min(above, below))) {
      // Negative weights can put the estimate itself out of range; its interval still holds it.
      double least = Math.min(term.lower(), value);
      double greatest = Math.max(term.upper(), value);
      return Math.max(least, Math.min(greatest, value + change));
    }
    if (Double.isInfinite(below)) {
      return term.lower() + above * Math.exp(change / above);
    }
    if (Double.isInfinite(above)) {
      return term.upper() - below * Math.exp(-change / below);
    }
    double oddsAgainst = below / above * Math.exp(-change * (1 / above + 1 / below));
    return term.lower() + (term.upper() - term.lower()) / (1 + oddsAgainst);
  }
}
