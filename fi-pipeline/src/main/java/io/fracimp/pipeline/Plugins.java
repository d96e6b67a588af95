package io.fracimp.pipeline;

import io.fracimp.core.Registry;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.models.ModelCatalog;
import io.fracimp.variance.VarianceEstimator;

/** Everything that a pipeline's jobs can name. Immutable. */
public record Plugins(
    ModelCatalog models,
    Registry<ImputationStrategy> strategies,
    Registry<Estimand> estimands,
    Registry<VarianceEstimator> variances) {}
