package io.fracimp.studies;

import io.fracimp.pipeline.Analysis;

/** A term of an analysis, and its true value. Parameters whose analyses have one name share it. */
public record Parameter(String name, double truth, Analysis analysis, String term) {
  /** Returns the share of one level of a variable. */
  public static Parameter share(String name, double truth, String variable, int level) {
    return new Parameter(
        name, truth, Analysis.of("proportions", variable).named(variable), variable + "=" + level);
  }

  /** Returns a slope of a cumulative probit regression. */
  public static Parameter slope(String name, double truth, String formula, String term) {
    return new Parameter(
        name,
        truth,
        Analysis.of("regression").named(formula).with("formula", formula).with("link", "probit"),
        term);
  }

  /** Returns Goodman and Kruskal's gamma of two variables. */
  public static Parameter gamma(double truth, String first, String second) {
    return new Parameter("gamma", truth, Analysis.of("association", first, second), "gamma");
  }
}
