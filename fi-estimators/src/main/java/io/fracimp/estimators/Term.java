package io.fracimp.estimators;

import java.io.Serializable;

/**
 * One quantity of an analysis. Immutable.
 *
 * @param lower the least value it can take; its interval stays above this
 * @param upper the greatest value it can take
 * @param nullValue the value that it is tested against, or NaN for no test
 */
public record Term(String name, double lower, double upper, double nullValue)
    implements Serializable {
  /** Returns an unbounded term with no test. */
  public static Term named(String name) {
    return new Term(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.NaN);
  }

  /** Returns this term with bounds; either may be infinite. */
  public Term between(double least, double greatest) {
    return new Term(name, least, greatest, nullValue);
  }

  /** Returns this term with a test against a value. */
  public Term testedAgainst(double value) {
    return new Term(name, lower, upper, value);
  }
}
