import org.jspecify.annotations.NullMarked;

/** Standard errors and replicate weights. */
@NullMarked
module io.fracimp.variance {
  requires transitive io.fracimp.estimators;

  exports io.fracimp.variance;

  provides io.fracimp.variance.VarianceEstimator with
      io.fracimp.variance.method.Linearization,
      io.fracimp.variance.method.Bootstrap,
      io.fracimp.variance.method.Jackknife,
      io.fracimp.variance.method.BalancedRepeatedReplication,
      io.fracimp.variance.method.Supplied,
      io.fracimp.variance.method.Rubin,
      io.fracimp.variance.method.RobinsWang;
}
