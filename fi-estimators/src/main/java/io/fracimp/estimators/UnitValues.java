package io.fracimp.estimators;

import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.UnitBlock;
import java.io.Serializable;
import java.util.List;

/** A number for each unit and term. Called from many threads. */
@FunctionalInterface
public interface UnitValues extends Serializable {
  /** Returns a block's values in new arrays, indexed by term and then by unit. */
  double[][] of(UnitBlock block);

  /** Returns the sum of one or more parts that have the same terms. */
  static UnitValues sum(List<UnitValues> parts) {
    return block -> {
      double[][] sums = parts.get(0).of(block);
      for (UnitValues part : parts.subList(1, parts.size())) {
        double[][] values = part.of(block);
        for (int term = 0; term < sums.length; term++) {
          Vectors.addScaled(sums[term], 1, values[term]);
        }
      }
      return sums;
    };
  }
}
