package io.fracimp.dr;

import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import io.fracimp.models.Distribution;
import io.fracimp.models.LinkFunction;
import io.fracimp.models.Margin;
import io.fracimp.models.ModelFamily;
import io.fracimp.models.Parameter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A plugin that gives only log-probabilities: log P(j)/P(first) = α_j + φ_j x′β, last φ = 1. */
final class Stereotype implements ModelFamily {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "stereotype";
  }

  @Override
  public boolean supports(Variable outcome) {
    return outcome.isCategorical();
  }

  @Override
  public Distribution bind(Margin outcome, LinkFunction link, Options options) {
    return new Bound(outcome.shares());
  }

  private record Bound(List<Double> shares) implements Distribution {
    @Override
    public List<Parameter> scalars() {
      return IntStream.range(0, start().length).mapToObj(i -> Parameter.named("s" + i)).toList();
    }

    @Override
    public double[] start() {
      int last = shares.size() - 1;
      return IntStream.range(1, 2 * last)
          .mapToDouble(
              i -> i <= last ? Math.log(shares.get(i) / shares.get(0)) : (i - last) / (double) last)
          .toArray();
    }

    @Override
    public double logProbability(double[] scalars, double[] predictors, double outcome) {
      int last = shares.size() - 1;
      double[] logs = new double[last + 1];
      for (int j = 1; j <= last; j++) {
        logs[j] = scalars[j - 1] + (j == last ? 1 : scalars[last + j - 1]) * predictors[0];
      }
      return logs[(int) outcome] - Math.log(Arrays.stream(logs).map(Math::exp).sum());
    }
  }
}
