package io.fracimp.studies;

import static java.lang.Double.NaN;

import io.fracimp.core.math.Distributions;
import io.fracimp.estimators.Estimate;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** What a table says of a method's estimates, over the samples that did not fail. */
public enum Figure {
  /** The mean estimate. */
  MEAN,
  /** The bias, as a signed percentage of the true value. */
  BIAS_PERCENT,
  /** The mean squared error. */
  MSE,
  /** Its root. */
  RMSE,
  /** The percentage by which the mean variance estimate exceeds the variance of the estimates. */
  VARIANCE_BIAS_PERCENT,
  /** The percentage of the pipeline's intervals that hold the true value. */
  COVERAGE,
  /** The same for the papers' interval: the estimate, plus or minus t standard errors. */
  SYMMETRIC_COVERAGE,
  /** The mean length of the pipeline's intervals. */
  INTERVAL_LENGTH,
  /** The same for the papers' interval. */
  SYMMETRIC_LENGTH,
  /** The percentage of p-values below 0.05. */
  REJECTION_PERCENT;

  /** Returns the name of its column. */
  public String column() {
    return name().toLowerCase(Locale.ROOT);
  }

  Measured of(List<Estimate> all, double truth) {
    return switch (this) {
      case MEAN -> mean(all, Estimate::value);
      case BIAS_PERCENT -> mean(all, e -> truth == 0 ? NaN : 100 * (e.value() / truth - 1));
      case MSE -> mean(all, e -> square(e.value() - truth));
      case RMSE -> {
        Measured mse = MSE.of(all, truth);
        yield new Measured(Math.sqrt(mse.value()), mse.error() / (2 * Math.sqrt(mse.value())));
      }
      case VARIANCE_BIAS_PERCENT -> varianceBias(all);
      case COVERAGE -> percent(all, e -> Math.min(truth - e.lower(), e.upper() - truth));
      case SYMMETRIC_COVERAGE -> percent(all, e -> halfWidth(e) - Math.abs(e.value() - truth));
      case INTERVAL_LENGTH -> mean(all, e -> e.upper() - e.lower());
      case SYMMETRIC_LENGTH -> mean(all, e -> 2 * halfWidth(e));
      case REJECTION_PERCENT -> percent(all, e -> 0.05 - e.pValue());
    };
  }

  private static Measured mean(List<Estimate> all, ToDoubleFunction<Estimate> value) {
    return Measured.mean(all.stream().mapToDouble(value).toArray());
  }

  /** Returns the percentage of estimates whose margin is not negative. */
  private static Measured percent(List<Estimate> all, ToDoubleFunction<Estimate> margin) {
    return Measured.mean(
        all.stream().mapToDouble(margin).map(m -> m >= 0 ? 100 : m < 0 ? 0 : NaN).toArray());
  }

  private static double halfWidth(Estimate estimate) {
    return Double.isNaN(estimate.standardError())
        ? NaN
        : Distributions.tQuantile(0.975, estimate.degreesOfFreedom()) * estimate.standardError();
  }

  /** The error is by the delta method for a ratio of two means. */
  private static Measured varianceBias(List<Estimate> all) {
    double centre = mean(all, Estimate::value).value();
    double correction = all.size() / (all.size() - 1.0);
    ToDoubleFunction<Estimate> spread = e -> correction * square(e.value() - centre);
    double variance = mean(all, spread).value();
    double ratio = mean(all, e -> square(e.standardError())).value() / variance;
    Measured residual = mean(all, e -> square(e.standardError()) - ratio * spread.applyAsDouble(e));
    return new Measured(100 * (ratio - 1), 100 * residual.error() / variance);
  }

  private static double square(double value) {
    return value * value;
  }
}
