package io.fracimp.studies;

import java.util.Arrays;

/** A simulated figure with its Monte Carlo standard error. Either is NaN if it is undefined. */
public record Measured(double value, double error) {
  /** Returns the mean of independent values. */
  static Measured mean(double[] values) {
    double mean = Arrays.stream(values).average().orElse(Double.NaN);
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    int count = values.length;
    return new Measured(mean, count < 2 ? Double.NaN : Math.sqrt(squares / (count - 1) / count));
  }
}
