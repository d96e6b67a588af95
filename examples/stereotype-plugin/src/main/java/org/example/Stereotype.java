package org.example;

import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import io.fracimp.core.math.Vectors;
import io.fracimp.models.Distribution;
import io.fracimp.models.LinkFunction;
import io.fracimp.models.Margin;
import io.fracimp.models.ModelFamily;
import io.fracimp.models.Parameter;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Anderson's stereotype model: log P(j) / P(first) = α(j) + φ(j) x′β. The score φ is 0 for the
 * first level and 1 for the last, and the others are estimated.
 */
public final class Stereotype implements ModelFamily {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "stereotype";
  }

  @Override
  public String summary() {
    return "Anderson's stereotype model, with estimated scores for the levels";
  }

  @Override
  public boolean supports(Variable outcome) {
    return outcome.type() == Variable.Type.ORDINAL;
  }

  @Override
  public Distribution bind(Margin outcome, LinkFunction link, Options options) {
    return new Bound(outcome.variable().levels(), outcome.shares());
  }

  /** The scalars are α for each level but the first, and then φ for each level between the ends. */
  private record Bound(List<String> levels, List<Double> shares) implements Distribution {
    @Override
    public List<Parameter> scalars() {
      Stream<String> intercepts = levels.stream().skip(1).map(level -> level + "/(Intercept)");
      Stream<String> scores = levels.subList(1, last()).stream().map(level -> level + "/score");
      return Stream.concat(intercepts, scores).map(Parameter::named).toList();
    }

    @Override
    public double[] start() {
      return DoubleStream.concat(
              shares.stream().skip(1).mapToDouble(share -> Math.log(share / shares.get(0))),
              IntStream.range(1, last()).mapToDouble(level -> (double) level / last()))
          .toArray();
    }

    @Override
    public double logProbability(double[] scalars, double[] predictors, double outcome) {
      double[] logs = new double[levels.size()];
      for (int level = 1; level < logs.length; level++) {
        logs[level] = scalars[level - 1] + score(scalars, level) * predictors[0];
      }
      double own = logs[(int) outcome];
      return own - Vectors.softmax(logs, 0, logs.length);
    }

    /** Optional. It lets the engine centre the covariates. */
    @Override
    public Optional<double[]> absorb(double[] scalars, double[] offsets) {
      double[] moved = scalars.clone();
      for (int level = 1; level <= last(); level++) {
        moved[level - 1] += score(scalars, level) * offsets[0];
      }
      return Optional.of(moved);
    }

    private double score(double[] scalars, int level) {
      return level == last() ? 1 : scalars[last() + level - 1];
    }

    private int last() {
      return levels.size() - 1;
    }
  }
}
