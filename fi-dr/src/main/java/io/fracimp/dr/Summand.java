package io.fracimp.dr;

/**
 * One part of a unit's estimating function at a visit.
 *
 * @param unit the unit's position in its block
 * @param level the observed level among the model's; unused for {@link Kind#EXPECTED}
 * @param weight multiplies the part, beside the design weight
 * @param odds the odds against being observed, 1/π − 1, if the model has them as a covariate
 */
record Summand(int unit, Kind kind, Covariates x, int level, Dual weight, Dual odds) {
  /** What a part stands for. */
  enum Kind {
    /** An observed outcome's part in fitting the model. */
    FIT,
    /** An observed outcome's indicators, in the constraint. */
    OBSERVED,
    /** The model's probabilities for a history, in the constraint. */
    EXPECTED
  }
}
