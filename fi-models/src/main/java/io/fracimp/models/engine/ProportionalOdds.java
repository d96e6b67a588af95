package io.fracimp.models.engine;

/**
 * A distribution that may be the parallel cumulative logit model, for which the engine has a closed
 * form.
 */
public interface ProportionalOdds {
  /** Returns whether it is. */
  boolean isProportionalOdds();
}
