package io.fracimp.variance.method;

import io.fracimp.core.Context;
import io.fracimp.core.EstimationException;
import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Progress;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Estimator;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.Solution;
import io.fracimp.estimators.Term;
import io.fracimp.variance.FittedReplicates;
import io.fracimp.variance.Inference;
import io.fracimp.variance.VarianceEstimator;
import io.fracimp.variance.VarianceTask;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ObjIntConsumer;

/**
 * The analyses of every imputation, each treated as complete data. Terms are matched by name, since
 * a domain or a level may be empty in some imputations.
 */
final class Pool {
  private final VarianceTask task;
  private final int count;
  private final List<Map<String, Results>> analyses = new ArrayList<>();

  private record Results(Term term, List<Estimate> estimates) {}

  private record One<T>(
      List<Solution> solutions, List<List<Estimate>> estimates, List<String> notes, T more) {}

  /** Makes a term's result from its result in each imputation. */
  interface Rule {
    Estimate combine(int analysis, Term term, List<Estimate> results);
  }

  Pool(VarianceTask task) {
    this.task = task;
    this.count = task.imputation().datasets().size();
    task.estimators().keySet().forEach(name -> analyses.add(new LinkedHashMap<>()));
  }

  /**
   * Analyses the imputations in parallel.
   *
   * @param more further work on an imputation and its solutions, whose results reach {@code
   *     consumer} in order
   */
  <T> void analyse(
      VarianceEstimator within,
      BiFunction<CompletedData, List<Solution>, T> more,
      ObjIntConsumer<T> consumer) {
    List<List<String>> notes = new ArrayList<>();
    task.context()
        .workers()
        .forEachInOrder(
            count,
            index -> analyse(index, within, more),
            (one, index) -> {
              for (int analysis = 0; analysis < analyses.size(); analysis++) {
                List<Term> terms = one.solutions().get(analysis).terms();
                Set<String> seen = new HashSet<>();
                for (int t = 0; t < terms.size(); t++) {
                  Term term = terms.get(t);
                  if (!seen.add(term.name())) {
                    throw new InputException(
                        "two terms of one analysis are named '"
                            + term.name()
                            + "', so they cannot be pooled");
                  }
                  analyses
                      .get(analysis)
                      .computeIfAbsent(term.name(), name -> new Results(term, new ArrayList<>()))
                      .estimates()
                      .add(one.estimates().get(analysis).get(t));
                }
              }
              notes.add(one.notes());
              consumer.accept(one.more(), index);
              task.context().progress().update("Analyses", index + 1L, count);
            });
    task.context().notes().addCounted(notes, "imputations");
  }

  private <T> One<T> analyse(
      int index, VarianceEstimator within, BiFunction<CompletedData, List<Solution>, T> more) {
    CompletedData data = task.imputation().datasets().get(index);
    Context context =
        new Context(task.context().seed(), task.context().workers(), new Notes(), Progress.none());
    try {
      List<Solution> solutions = task.solve(data, context.notes());
      Map<String, Estimator> solved = new LinkedHashMap<>();
      task.estimators()
          .forEach(
              (name, estimator) -> {
                Solution solution = Copies.allowedFor(task, data, solutions.get(solved.size()));
                solved.put(name, new Estimator(estimator.variables(), (rows, notes) -> solution));
              });
      Imputation alone =
          Imputation.of(List.of(CompletedData.fixed(data.rows(), data.weights())), List.of());
      Inference inference =
          within.estimate(
              new VarianceTask(
                  alone,
                  task.blocks(),
                  task.design(),
                  solved,
                  task.options(),
                  task.level(),
                  context));
      T made = more.apply(data, solutions);
      return new One<>(solutions, inference.estimates(), context.notes().all(), made);
    } catch (EstimationException e) {
      throw new EstimationException("in imputation " + (index + 1) + ", " + e.getMessage(), e);
    }
  }

  /** Returns the pooled results; a term that some imputation leaves undefined is NaN. */
  Inference inference(Rule rule) {
    List<List<Estimate>> estimates = new ArrayList<>();
    for (String name : task.estimators().keySet()) {
      List<Estimate> table = new ArrayList<>();
      List<String> undefined = new ArrayList<>();
      for (Results results : analyses.get(estimates.size()).values()) {
        long defined =
            results.estimates().stream().filter(each -> Double.isFinite(each.value())).count();
        table.add(
            defined == count
                ? rule.combine(estimates.size(), results.term(), results.estimates())
                : Confidence.of(task.level(), Double.NaN)
                    .estimate(results.term(), Double.NaN, Double.NaN));
        if (defined > 0 && defined < count) {
          undefined.add(results.term().name());
        }
      }
      if (!undefined.isEmpty()) {
        task.context()
            .notes()
            .add(
                "In the analysis '"
                    + name
                    + "', some imputations give no estimate of "
                    + String.join(", ", undefined)
                    + ", so the pooled one is undefined (NaN).");
      }
      estimates.add(table);
    }
    return new Inference(estimates, () -> FittedReplicates.none(task.design().degreesOfFreedom()));
  }

  /** Returns the mean estimate, which is exact if they are all the same. */
  static double mean(List<Estimate> results) {
    double first = results.get(0).value();
    return first
        + results.stream().mapToDouble(result -> result.value() - first).sum() / results.size();
  }

  /** Returns the mean variance. */
  static double within(List<Estimate> results) {
    return results.stream().mapToDouble(result -> Math.pow(result.standardError(), 2)).sum()
        / results.size();
  }
}
