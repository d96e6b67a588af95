package io.fracimp.variance;

import io.fracimp.core.rows.UnitWeights;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A design's replicate weights, before imputation. Immutable.
 *
 * @param weights gives the units' full weights in a replicate, counted from zero; called from many
 *     threads
 */
public record Replicates(
    double scale, List<Double> rscales, double degreesOfFreedom, IntFunction<UnitWeights> weights) {
  /** Copies the list. */
  public Replicates {
    rscales = List.copyOf(rscales);
  }
}
