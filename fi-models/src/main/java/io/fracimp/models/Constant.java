package io.fracimp.models;

import java.util.List;

/** The distribution of an outcome that takes one value only. It has no parameters. */
record Constant(double value) implements Distribution {
  @Override
  public List<Parameter> scalars() {
    return List.of();
  }

  @Override
  public List<String> predictors() {
    return List.of();
  }

  @Override
  public double[] start() {
    return new double[0];
  }

  @Override
  public double logProbability(double[] scalars, double[] predictors, double outcome) {
    return 0;
  }

  @Override
  public double quantile(double[] scalars, double[] predictors, double probability) {
    return value;
  }
}
