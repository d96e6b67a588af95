package io.fracimp.core.rows;

import io.fracimp.core.internal.Memo;
import java.io.Serializable;

/**
 * Gives a block's rows. It is called in every pass and returns the same object each time, as one
 * from {@link #remembering} does. Implementations are thread-safe.
 */
@FunctionalInterface
public interface Completion extends Serializable {
  /** Returns the rows of a block. */
  Rows of(UnitBlock block);

  /**
   * Returns a completion that makes each block's rows once, and keeps them as long as the block.
   */
  static Completion remembering(Completion maker) {
    Serializable key = Memo.newKey();
    return block -> Memo.of(block).get(key, () -> maker.of(block));
  }
}
