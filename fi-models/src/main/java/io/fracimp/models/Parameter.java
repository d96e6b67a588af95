package io.fracimp.models;

import java.io.Serializable;

/**
 * A parameter's name in results. Immutable.
 *
 * @param positive whether the parameter is fitted as its logarithm and reported as itself
 */
public record Parameter(String name, boolean positive) implements Serializable {
  /** Returns a parameter that can take any value. */
  public static Parameter named(String name) {
    return new Parameter(name, false);
  }
}
