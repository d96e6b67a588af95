package io.fracimp.estimators;

import io.fracimp.core.Options;
import io.fracimp.core.Plugin;
import io.fracimp.core.Schema;
import io.fracimp.models.ModelCatalog;

/**
 * A kind of quantity to estimate: a function of weighted totals, or the root of weighted equations.
 * Implementations are thread-safe.
 */
public interface Estimand extends Plugin {
  /**
   * Checks an analysis's keys against the variables, and returns its estimator. Domains and skip
   * patterns are not its concern: rows outside them reach it with a weight of zero.
   */
  Estimator bind(Options options, Schema schema, ModelCatalog catalog);

  /**
   * Returns whether an analysis may also have the keys of a model family, which {@link #bind} then
   * checks.
   */
  default boolean takesModelKeys() {
    return false;
  }
}
