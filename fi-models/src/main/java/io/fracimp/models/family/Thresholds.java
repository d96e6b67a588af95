package io.fracimp.models.family;

import io.fracimp.core.Options;
import io.fracimp.models.Distribution;
import io.fracimp.models.LinkFunction;
import io.fracimp.models.Margin;
import io.fracimp.models.Parameter;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A distribution that depends on its parameters through t<sub>j</sub> = α<sub>j</sub> −
 * x′β<sub>j</sub>, one for each cut between levels. Subclasses differentiate by t, and this class
 * applies the chain rule.
 */
abstract class Thresholds implements Distribution {
  private static final long serialVersionUID = 1L;

  final LinkFunction link;
  final int cuts;
  final boolean parallel;
  private final Margin margin;

  Thresholds(Margin margin, LinkFunction link, Options options) {
    this.margin = margin;
    this.link = link;
    this.cuts = margin.shares().size() - 1;
    this.parallel = options.flag("parallel", true);
  }

  /** Returns ω for one cut from the shares of the levels. */
  abstract double chance(double[] shares, int cut);

  /** Returns the log-probability, and adds the derivatives that are not null. */
  abstract double evaluate(
      double[] scalars,
      double[] predictors,
      int level,
      double @Nullable [] gradient,
      double @Nullable [] hessian);

  @Override
  public final List<Parameter> scalars() {
    return cutNames().stream().map(Parameter::named).toList();
  }

  @Override
  public final List<String> predictors() {
    return parallel ? List.of("") : cutNames();
  }

  @Override
  public final double[] start() {
    double[] shares = margin.shares().stream().mapToDouble(Double::doubleValue).toArray();
    return IntStream.range(0, cuts)
        .mapToDouble(cut -> link.quantile(chance(shares, cut)))
        .toArray();
  }

  @Override
  public final double logProbability(double[] scalars, double[] predictors, double outcome) {
    return evaluate(scalars, predictors, (int) outcome, null, null);
  }

  @Override
  public final double derivatives(
      double[] scalars,
      double[] predictors,
      double outcome,
      double[] gradient,
      double @Nullable [] hessian) {
    return evaluate(scalars, predictors, (int) outcome, gradient, hessian);
  }

  @Override
  public final Optional<double[]> absorb(double[] scalars, double[] offsets) {
    return Optional.of(
        IntStream.range(0, cuts).mapToDouble(cut -> threshold(scalars, offsets, cut)).toArray());
  }

  final double threshold(double[] scalars, double[] predictors, int cut) {
    return scalars[cut] - predictors[parallel ? 0 : cut];
  }

  final void addSlope(double[] gradient, int cut, double value) {
    gradient[cut] += value;
    gradient[slot(cut)] -= value;
  }

  /** Adds the second derivative by two thresholds, in that order only. */
  final void addCurvature(double[] hessian, int first, int second, double value) {
    int size = slot(cuts - 1) + 1;
    hessian[first * size + second] += value;
    hessian[first * size + slot(second)] -= value;
    hessian[slot(first) * size + second] -= value;
    hessian[slot(first) * size + slot(second)] += value;
  }

  /**
   * Returns the second derivative of log P by t, given the first, where P is ± G(t) plus a
   * constant.
   */
  final double curvature(double t, double slope) {
    return slope == 0 ? 0 : slope * (link.densityScore(t) - slope);
  }

  private int slot(int cut) {
    return cuts + (parallel ? 0 : cut);
  }

  private List<String> cutNames() {
    List<String> levels = margin.variable().levels();
    return IntStream.range(0, cuts)
        .mapToObj(cut -> levels.get(cut) + "|" + levels.get(cut + 1))
        .toList();
  }
}
