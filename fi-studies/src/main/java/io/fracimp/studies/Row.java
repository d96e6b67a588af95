package io.fracimp.studies;

import io.fracimp.estimators.Estimate;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * How one method did for one parameter in one scenario.
 *
 * @param samples all that were tried
 * @param failed those that gave no estimate, or no standard error where one was asked for
 * @param noted those whose result had a note
 * @param rows the mean number of rows in one completed data set
 * @param firstFailure why the first failed sample failed
 */
public record Row(
    String study,
    String scenario,
    int n,
    String method,
    String parameter,
    double truth,
    int samples,
    int failed,
    int noted,
    double rows,
    Map<Figure, Measured> figures,
    String firstFailure) {
  static Row of(
      Study study, Scenario scenario, Method method, Parameter parameter, List<Outcome> outcomes) {
    List<Estimate> estimates = outcomes.stream().flatMap(o -> o.estimate().stream()).toList();
    Map<Figure, Measured> figures = new EnumMap<>(Figure.class);
    for (Figure figure : Figure.values()) {
      figures.put(figure, figure.of(estimates, parameter.truth()));
    }
    return new Row(
        study.name(),
        scenario.label(),
        scenario.n(),
        method.label(),
        parameter.name(),
        parameter.truth(),
        outcomes.size(),
        outcomes.size() - estimates.size(),
        (int) outcomes.stream().filter(Outcome::noted).count(),
        outcomes.stream().mapToDouble(Outcome::rows).sum() / estimates.size(),
        figures,
        outcomes.stream()
            .filter(outcome -> outcome.estimate().isEmpty())
            .map(Outcome::failure)
            .findFirst()
            .orElse(""));
  }

  /** Returns a figure. */
  public Measured get(Figure figure) {
    return Objects.requireNonNull(figures.get(figure));
  }
}
