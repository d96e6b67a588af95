package io.fracimp.dr;

import io.fracimp.core.Column;
import io.fracimp.core.Formula;
import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import io.fracimp.estimators.ImputationTask;
import io.fracimp.estimators.ResponseModel;
import io.fracimp.estimators.ResponseModel.Step;
import io.fracimp.models.ModelSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The units of a monotone pattern: how far each was followed, and its propensity to be. */
final class Cohort {
  final ImputationTask task;

  /** The outcomes, in order. */
  final List<String> names;

  final ResponseModel response;

  /** The number of the response model's steps before the first visit: one for a treatment. */
  final int stepsBefore;

  private final List<Column> outcomes;
  private final int[] followed;

  /**
   * Checks the pattern, and fits the response models of the first {@code modelled} visits.
   *
   * @param treatment makes the step of receiving this arm, if the outcomes are potential ones
   */
  Cohort(
      ImputationTask task,
      List<ModelSpec> specs,
      int modelled,
      Optional<Function<Formula, Step>> treatment) {
    this.task = task;
    this.names = specs.stream().map(ModelSpec::outcome).toList();
    this.outcomes = names.stream().map(task.data()::column).toList();
    List<Step> steps = new ArrayList<>();
    treatment.ifPresent(arm -> steps.add(arm.apply(ResponseModel.predictors(task, specs.get(0)))));
    this.stepsBefore = steps.size();
    List<String> used = new ArrayList<>();
    for (int t = 0; t < specs.size(); t++) {
      Formula predictors = ResponseModel.predictors(task, specs.get(t));
      check(specs.get(t), t, predictors, t < modelled);
      used.addAll(specs.get(t).formula().predictors());
      if (t < modelled) {
        used.addAll(predictors.predictors());
        steps.add(Step.observing(outcomes.get(t), predictors));
      }
    }
    ResponseModel.requireMonotone(task, names);
    List<Column> baseline =
        used.stream().distinct().filter(v -> !names.contains(v)).map(task.data()::column).toList();
    this.followed = new int[task.data().size()];
    Arrays.setAll(followed, row -> count(row, baseline));
    this.response = ResponseModel.fit(task, row -> followed[row] >= 0, steps);
  }

  private void check(ModelSpec spec, int t, Formula predictors, boolean modelled) {
    Variable outcome = outcomes.get(t).variable();
    Options options = spec.options();
    if (!outcome.isCategorical()) {
      throw options.error(
          "formula",
          "has the continuous outcome '"
              + outcome.name()
              + "', but doubly-robust needs levels; declare them under [variables], or use the"
              + " strategy fractional or ipw");
    }
    if (!outcome.appliesIf().equals(outcomes.get(0).variable().appliesIf())) {
      throw options.error(
          "formula",
          "has the outcome '"
              + outcome.name()
              + "', which applies to other units than '"
              + names.get(0)
              + "'; use strategy = \"fractional\", which accepts any skip pattern");
    }
    String key = ResponseModel.RESPONSE.key();
    for (String name : predictors.predictors()) {
      if (modelled && names.indexOf(name) >= t) {
        throw options.error(
            key,
            "of '"
                + outcome.name()
                + "' uses '"
                + name
                + "'; it may use only complete variables and earlier visits");
      }
      Column column = task.data().column(name);
      for (int row = 0; modelled && !names.contains(name) && row < column.size(); row++) {
        if (column.isMissing(row)
            && task.design().count(row) > 0
            && outcomes.get(t).value(row) != Column.NOT_APPLICABLE) {
          throw options.error(
              key,
              "of '"
                  + outcome.name()
                  + "' uses '"
                  + name
                  + "', which is missing at "
                  + task.data().place(row)
                  + "; it may use only complete variables and earlier visits");
        }
      }
    }
    if (modelled && !options.has(key) && !task.options().has(key)) {
      task.context()
          .notes()
          .add(
              "The model for '"
                  + outcome.name()
                  + "' has no 'response', so its own predictors are used for that too.");
    }
  }

  private int count(int row, List<Column> baseline) {
    if (outcomes.get(0).value(row) == Column.NOT_APPLICABLE
        || (task.design().weight(row) == 0 && baseline.stream().anyMatch(x -> x.isMissing(row)))) {
      return -1;
    }
    int count = 0;
    while (count < outcomes.size() && !outcomes.get(count).isMissing(row)) {
      count++;
    }
    for (int t = count; t < outcomes.size(); t++) {
      if (!outcomes.get(t).isMissing(row)) {
        return -1;
      }
    }
    return count;
  }

  /**
   * Returns the number of visits at which a row of the table is observed. It is -1 for a unit that
   * is left as it is: the outcomes do not apply to it, or it has no weight and cannot be imputed.
   */
  int followed(int row) {
    return followed[row];
  }

  /** Returns whether a unit with a positive weight lacks a visit. */
  boolean lacks(int visit) {
    for (int row = 0; row < followed.length; row++) {
      if (followed[row] >= 0 && followed[row] <= visit && task.design().weight(row) > 0) {
        return true;
      }
    }
    return false;
  }

  History history(int row) {
    int[] codes = new int[outcomes.size()];
    Arrays.setAll(codes, t -> outcomes.get(t).code(row));
    return new History(this, row, codes);
  }
}
