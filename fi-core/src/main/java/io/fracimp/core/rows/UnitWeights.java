package io.fracimp.core.rows;

import io.fracimp.core.internal.Memo;
import io.fracimp.core.math.Vectors;
import java.io.Serializable;

/** Gives a weight to every unit: the design's, or a replicate's. Called from many threads. */
@FunctionalInterface
public interface UnitWeights extends Serializable {
  /** Returns the weights of a block's units, in an array that the caller must not change. */
  double[] of(UnitBlock block);

  /** Returns the weights in an array with one entry per row of the table. It is not copied. */
  static UnitWeights of(double[] perUnit) {
    return block -> block.slice(perUnit);
  }

  /** Returns these weights times a constant. */
  default UnitWeights times(double factor) {
    return block -> Vectors.scaled(of(block), factor);
  }

  /** Returns these weights, worked out once per block and kept as long as the returned object. */
  default UnitWeights remembered() {
    Memo memo = Memo.local();
    return block -> memo.get(block, () -> of(block));
  }
}
