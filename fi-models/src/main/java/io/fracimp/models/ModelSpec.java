package io.fracimp.models;

import io.fracimp.core.Formula;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.core.Variable;
import java.io.Serializable;
import java.util.List;

/**
 * A model as a job states it, not yet bound to data. Immutable.
 *
 * @param options {@code family}, and the keys of the family and of the strategy that uses the model
 */
public record ModelSpec(Formula formula, Options options) implements Serializable {
  /** Checks that the formula has an outcome. */
  public ModelSpec {
    if (formula.outcome().isEmpty()) {
      throw options.error("formula", "needs an outcome left of the ~, but is \"" + formula + "\"");
    }
  }

  /** Returns a model with the default family for its outcome. */
  public static ModelSpec of(String formula) {
    return new ModelSpec(Formula.parse(formula), Options.none());
  }

  /**
   * Returns the model that the {@code formula} key and the other keys of a job's table describe.
   */
  public static ModelSpec of(Options options) {
    return new ModelSpec(
        options
            .formula("formula")
            .orElseThrow(() -> options.error("formula", "is required for a model")),
        options);
  }

  /**
   * Returns this model with a key set, such as {@code family}, {@code link} or {@code parallel}.
   */
  public ModelSpec with(String key, Object value) {
    return new ModelSpec(formula, options.with(key, value));
  }

  /** Returns the outcome's name. */
  public String outcome() {
    return formula.outcome().orElseThrow();
  }

  /** Returns the outcome and then the predictors. */
  public List<Variable> variables(Schema schema) {
    return options.at("formula", () -> formula.variables().stream().map(schema::variable).toList());
  }
}
