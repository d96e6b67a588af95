package io.fracimp.core;

import java.io.Serializable;
import java.util.List;

/**
 * How replicate estimates become a variance: scale × Σ rscale<sub>b</sub> (θ<sub>b</sub> − θ)².
 * Immutable.
 *
 * @param aroundEstimate whether θ is the full-sample estimate, and not the replicates' mean
 */
public record ReplicateScale(
    double scale, List<Double> rscales, double degreesOfFreedom, boolean aroundEstimate)
    implements Serializable {
  /** Copies the list. */
  public ReplicateScale {
    rscales = List.copyOf(rscales);
  }

  /** Returns the number of replicates. */
  public int count() {
    return rscales.size();
  }
}
