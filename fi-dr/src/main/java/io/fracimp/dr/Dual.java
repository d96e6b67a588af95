package io.fracimp.dr;

import io.fracimp.core.math.Vectors;

/** A number with its gradient by the parameters. The gradient is empty if it is not wanted. */
record Dual(double value, double[] gradient) {
  private static final double[] NONE = new double[0];

  static Dual constant(double value, int parameters) {
    return new Dual(value, parameters == 0 ? NONE : new double[parameters]);
  }

  Dual plus(double factor, Dual other) {
    return new Dual(
        value + factor * other.value,
        gradient.length == 0 ? NONE : Vectors.plus(gradient, factor, other.gradient));
  }

  Dual times(double factor) {
    return new Dual(value * factor, gradient.length == 0 ? NONE : Vectors.scaled(gradient, factor));
  }
}
