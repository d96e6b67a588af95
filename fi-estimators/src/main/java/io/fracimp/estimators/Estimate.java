package io.fracimp.estimators;

import java.io.Serializable;

/**
 * A term's result. A figure that does not apply or is undefined is NaN. Immutable.
 *
 * @param statistic (estimate − null value) / standard error
 * @param pValue two-sided, from the t distribution
 * @param missingInformation the share of the variance that is due to missing values
 */
public record Estimate(
    String term,
    double value,
    double standardError,
    double lower,
    double upper,
    double degreesOfFreedom,
    double statistic,
    double pValue,
    double missingInformation)
    implements Serializable {
  /** Returns this result under another name. */
  public Estimate withTerm(String name) {
    return new Estimate(
        name,
        value,
        standardError,
        lower,
        upper,
        degreesOfFreedom,
        statistic,
        pValue,
        missingInformation);
  }

  /** Returns this result with a fraction of missing information. */
  public Estimate withMissingInformation(double fraction) {
    return new Estimate(
        term, value, standardError, lower, upper, degreesOfFreedom, statistic, pValue, fraction);
  }
}
