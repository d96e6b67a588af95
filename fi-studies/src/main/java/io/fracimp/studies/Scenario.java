package io.fracimp.studies;

import java.util.List;
import java.util.function.Consumer;

/**
 * One setting of a study. All its methods see the same samples.
 *
 * @param missingness hides some of a unit's values
 */
public record Scenario(
    String label,
    int n,
    Population population,
    Consumer<Unit> missingness,
    List<Parameter> parameters,
    List<Method> methods) {
  /** Returns this scenario with other methods. */
  public Scenario withMethods(List<Method> others) {
    return new Scenario(label, n, population, missingness, parameters, others);
  }
}
