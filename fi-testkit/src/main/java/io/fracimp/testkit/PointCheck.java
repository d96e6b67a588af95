package io.fracimp.testkit;

import io.fracimp.models.Distribution;
import io.fracimp.models.Margin;

/** A check of a distribution at one point. */
@FunctionalInterface
interface PointCheck {
  void at(Margin margin, Distribution distribution, double[] scalars, double[] predictors);
}
