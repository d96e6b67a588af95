package io.fracimp.core.internal;

import java.io.Serializable;
import java.util.Locale;

/** One factor of a formula's term. */
public record Factor(String variable, Transform transform, int power) implements Serializable {
  /** What a formula does to a variable before raising it to a power. */
  public enum Transform {
    /** Nothing: a number, or indicators of a categorical variable's levels. */
    NONE,
    /** {@code log(x)}. */
    LOG,
    /** {@code score(x)}: an ordinal variable as one number, its level's position from 1. */
    SCORE;

    /** Returns the function's name in a formula. */
    public String written() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Returns a variable as it stands. */
  public static Factor of(String variable) {
    return new Factor(variable, Transform.NONE, 1);
  }

  /** Returns this factor with another power. */
  public Factor withPower(int exponent) {
    return new Factor(variable, transform, exponent);
  }

  /** Returns the factor's name in results, such as {@code I(age^2)}. */
  public String label() {
    return written(variable);
  }

  /** Returns the factor as a formula writes it, given its variable's spelling there. */
  public String written(String name) {
    String base = transform == Transform.NONE ? name : transform.written() + "(" + name + ")";
    return power == 1 ? base : "I(" + base + "^" + power + ")";
  }
}
