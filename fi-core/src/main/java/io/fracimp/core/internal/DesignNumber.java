package io.fracimp.core.internal;

import io.fracimp.core.InputException;
import io.fracimp.core.Variable;
import java.util.Locale;

/** What each of a design's numeric columns may hold. */
public enum DesignNumber {
  WEIGHT("the weight", "a number from 0 to 10^100"),
  FREQUENCY("the frequency", "a whole number from 0 to 10^12"),
  FPC("the fpc", "a number above 0"),
  REPLICATE("a replicate weight", "a number");

  private final String role;
  private final String expected;

  DesignNumber(String role, String expected) {
    this.role = role;
    this.expected = expected;
  }

  /** Returns the key that names the column; replicates have a pattern instead. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Refuses a column that is not continuous. */
  public void check(Variable variable) {
    if (variable.isCategorical()) {
      throw new InputException(
          "column '" + variable.name() + "' is " + role + ", so it must be continuous");
    }
  }

  /** Returns whether a cell may have a value. */
  public boolean allows(double value) {
    return Double.isFinite(value)
        && switch (this) {
          case WEIGHT -> value >= 0 && value <= 1e100;
          case FREQUENCY -> value >= 0 && value <= 1e12 && value == Math.rint(value);
          case FPC -> value > 0;
          case REPLICATE -> true;
        };
  }

  /** Says what is wrong with a value that it does not allow. */
  public String problem(double value) {
    return role
        + " must be "
        + expected
        + ", but is "
        + (Double.isFinite(value) ? value : "missing");
  }
}
