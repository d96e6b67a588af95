package io.fracimp.core.rows;

import java.io.Serializable;

/**
 * Gives a block's rows. It is called in every pass and returns the same object each time.
 * Implementations are thread-safe.
 */
@FunctionalInterface
public interface Completion extends Serializable {
  /** Returns the rows of a block. */
  Rows of(UnitBlock block);
}
