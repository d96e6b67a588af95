import org.jspecify.annotations.NullMarked;

/** Tables, formulas, survey designs, the Newton solver and block execution. */
@NullMarked
module io.fracimp.core {
  requires transitive org.jspecify;
  requires commons.math3;
  requires ejml.core;
  requires ejml.ddense;

  exports io.fracimp.core;
  exports io.fracimp.core.math;
  exports io.fracimp.core.rows;
}
