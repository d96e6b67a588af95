package io.fracimp.core.math;

/**
 * Arithmetic on arrays of doubles. It keeps no state, so threads may use it on arrays of their own.
 */
public final class Vectors {
  private Vectors() {}

  /** Returns the inner product over the length of {@code a}. */
  public static double dot(double[] a, double[] b) {
    int count = a.length;
    // Four running sums: one alone would wait on each addition.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 3 < count; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < count; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Returns the sum of the entries. */
  public static double sum(double[] values) {
    double even = 0;
    double odd = 0;
    for (int i = 1; i < values.length; i += 2) {
      even += values[i - 1];
      odd += values[i];
    }
    return even + odd + (values.length % 2 == 0 ? 0 : values[values.length - 1]);
  }

  /** Adds {@code factor × values} to {@code target}. */
  public static void addScaled(double[] target, double factor, double[] values) {
    for (int i = 0; i < target.length; i++) {
      target[i] += factor * values[i];
    }
  }

  /** Returns {@code factor × values}. */
  public static double[] scaled(double[] values, double factor) {
    double[] result = new double[values.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = factor * values[i];
    }
    return result;
  }

  /** Returns {@code start + factor × step}. */
  public static double[] plus(double[] start, double factor, double[] step) {
    double[] result = start.clone();
    addScaled(result, factor, step);
    return result;
  }

  /** Returns the products entry by entry. */
  public static double[] product(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = a[i] * b[i];
    }
    return result;
  }

  /**
   * Turns the logs from {@code from} to before {@code to} into shares that sum to one, and returns
   * the log of their sum.
   */
  public static double softmax(double[] logs, int from, int to) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = from; i < to; i++) {
      largest = logs[i] > largest ? logs[i] : largest;
    }
    double sum = 0;
    for (int i = from; i < to; i++) {
      logs[i] = Math.exp(logs[i] - largest);
      sum += logs[i];
    }
    for (int i = from; i < to; i++) {
      logs[i] /= sum;
    }
    return largest + Math.log(sum);
  }
}
