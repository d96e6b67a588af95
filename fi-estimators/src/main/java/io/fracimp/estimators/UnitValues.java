package io.fracimp.estimators;

import io.fracimp.core.rows.UnitBlock;
import java.io.Serializable;

/** A number for each unit and term. Called from many threads. */
@FunctionalInterface
public interface UnitValues extends Serializable {
  /** Returns a block's values in new arrays, indexed by term and then by unit. */
  double[][] of(UnitBlock block);
}
