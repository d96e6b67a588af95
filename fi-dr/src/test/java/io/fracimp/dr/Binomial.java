package io.fracimp.dr;

import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import io.fracimp.models.Distribution;
import io.fracimp.models.LinkFunction;
import io.fracimp.models.Margin;
import io.fracimp.models.ModelFamily;
import io.fracimp.models.Parameter;
import java.util.List;

/** A plugin with too few intercepts to calibrate: three levels as the successes in two trials. */
final class Binomial implements ModelFamily, Distribution {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "binomial";
  }

  @Override
  public boolean supports(Variable outcome) {
    return outcome.levels().size() == 3;
  }

  @Override
  public Distribution bind(Margin outcome, LinkFunction link, Options options) {
    return this;
  }

  @Override
  public List<Parameter> scalars() {
    return List.of(Parameter.named("(Intercept)"));
  }

  @Override
  public double[] start() {
    return new double[1];
  }

  @Override
  public double logProbability(double[] scalars, double[] predictors, double outcome) {
    double logit = scalars[0] + predictors[0];
    return Math.log(outcome == 1 ? 2 : 1) + outcome * logit - 2 * Math.log1p(Math.exp(logit));
  }
}
