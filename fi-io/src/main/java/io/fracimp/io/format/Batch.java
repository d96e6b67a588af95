package io.fracimp.io.format;

import org.jspecify.annotations.Nullable;

/** Consecutive rows to write, by field. It is for one thread, during one call to encode it. */
public interface Batch {
  /** A column of a file to write. Immutable. */
  record Field(String name, boolean numeric) {}

  /** Returns the number of rows. */
  int size();

  /** Returns a numeric field's values; one that is not finite is an empty cell. */
  double[] numbers(int field);

  /** Returns a text field's values; null is an empty cell. */
  @Nullable String[] texts(int field);
}
