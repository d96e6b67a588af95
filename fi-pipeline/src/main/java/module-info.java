import org.jspecify.annotations.NullMarked;

/** The pipeline, and the Guice module that wires it. */
@NullMarked
@SuppressWarnings({"requires-transitive-automatic", "module"})
module io.fracimp.pipeline {
  requires transitive io.fracimp.variance;
  requires transitive com.google.guice;

  exports io.fracimp.pipeline;
  exports io.fracimp.pipeline.internal to
      io.fracimp.spark;

  opens io.fracimp.pipeline to
      com.google.guice;

  uses io.fracimp.models.LinkFunction;
  uses io.fracimp.models.ModelFamily;
  uses io.fracimp.estimators.ImputationStrategy;
  uses io.fracimp.estimators.Estimand;
  uses io.fracimp.variance.VarianceEstimator;
}
