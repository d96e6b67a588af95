import org.jspecify.annotations.NullMarked;

/** Doubly robust fractional imputation and causal effects. A plugin: it exports nothing. */
@NullMarked
module io.fracimp.dr {
  requires io.fracimp.estimators;

  provides io.fracimp.estimators.ImputationStrategy with
      io.fracimp.dr.DoublyRobust;
  provides io.fracimp.estimators.Estimand with
      io.fracimp.dr.TreatmentEffect;
}
