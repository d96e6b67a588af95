package io.fracimp.core.math;

import java.util.function.UnaryOperator;

/**
 * Numerical derivatives, for functions that give none of their own. Its methods are thread-safe.
 */
public final class Derivatives {
  private Derivatives() {}

  /**
   * Returns a function's derivative along one coordinate, by central differences with one
   * Richardson step. The error is of the order of the fourth power of {@code step}.
   */
  public static double[] along(
      UnaryOperator<double[]> function, double[] point, int coordinate, double step) {
    double[] derivative = Vectors.scaled(central(function, point, coordinate, step / 2), 4.0 / 3);
    Vectors.addScaled(derivative, -1.0 / 3, central(function, point, coordinate, step));
    return derivative;
  }

  private static double[] central(
      UnaryOperator<double[]> function, double[] point, int coordinate, double step) {
    double[] up = point.clone();
    double[] down = point.clone();
    up[coordinate] += step;
    down[coordinate] -= step;
    double width = up[coordinate] - down[coordinate];
    return Vectors.scaled(Vectors.plus(function.apply(up), -1, function.apply(down)), 1 / width);
  }
}
