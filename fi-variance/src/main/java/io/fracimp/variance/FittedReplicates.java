package io.fracimp.variance;

import io.fracimp.core.ReplicateScale;
import io.fracimp.core.rows.RowWeights;
import java.util.List;

/**
 * Replicate weights that are adjusted for imputation. Immutable.
 *
 * @param weights for each replicate, the rows' full weights
 */
public record FittedReplicates(ReplicateScale scale, List<RowWeights> weights) {
  /** Copies the list. */
  public FittedReplicates {
    weights = List.copyOf(weights);
  }

  /** Returns no replicates, as under multiple imputation. */
  public static FittedReplicates none(double degreesOfFreedom) {
    return new FittedReplicates(
        new ReplicateScale(1, List.of(), degreesOfFreedom, true), List.of());
  }
}
