package io.fracimp.variance;

import io.fracimp.estimators.Estimate;
import java.util.List;
import java.util.function.Supplier;

/**
 * What a variance method found. Not thread-safe.
 *
 * @param estimates for each analysis in order, its terms' results
 * @param replicates makes the replicate weights for a release file; it is called once at most
 */
public record Inference(List<List<Estimate>> estimates, Supplier<FittedReplicates> replicates) {}
