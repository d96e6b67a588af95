package io.fracimp.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A row of the input, with its number from zero. Kryo can write a class, but not a record. */
final class Unit implements Serializable {
  private static final long serialVersionUID = 1L;

  final long number;
  final @Nullable Object[] cells;

  Unit(long number, @Nullable Object[] cells) {
    this.number = number;
    this.cells = cells;
  }

  /** Returns how messages name a unit. */
  static String place(long number) {
    return "row " + (number + 1);
  }
}
