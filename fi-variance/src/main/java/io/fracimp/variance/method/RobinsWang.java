package io.fracimp.variance.method;

import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import io.fracimp.estimators.Solution;
import io.fracimp.estimators.Term;
import io.fracimp.estimators.UnitValues;
import io.fracimp.variance.Inference;
import io.fracimp.variance.VarianceEstimator;
import io.fracimp.variance.VarianceTask;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The variance of Robins and Wang (2000) for imputations drawn at the parameters' estimate (She,
 * 2017, Theorem 3.2): the design variance of each unit's influence, through the imputation model,
 * averaged over the imputations.
 */
public final class RobinsWang implements VarianceEstimator {
  private static final long serialVersionUID = 1L;

  /** One imputation's influences by block, term and unit, and the spread of units' copies. */
  private record Influences(Solution solution, List<double[][]> blocks, double[] spread) {}

  /** A term's running totals over the imputations. */
  private static final class Totals {
    final double[] influence;
    final List<Place> reports = new ArrayList<>();
    double spread;

    Totals(int units) {
      this.influence = new double[units];
    }
  }

  /** Where a term is among an imputation's results. */
  private record Place(Solution solution, int term) {}

  @Override
  public String name() {
    return "robins-wang";
  }

  @Override
  public String summary() {
    return "for one variable imputed by chained with parameter_draws = false";
  }

  @Override
  public boolean accepts(ImputationStrategy strategy) {
    return strategy.isMultiple();
  }

  @Override
  public void checkImputation(ImputationStrategy strategy, ImputationTask task, Options options) {
    if (!strategy.isLinearizable(task)) {
      throw unsuitable(options);
    }
  }

  private static InputException unsuitable(Options options) {
    return options.error(
        "method",
        "can be robins-wang only for the strategy chained with parameter_draws = false, one"
            + " incomplete variable and no matching; any other multiple imputation goes with"
            + " rubin");
  }

  @Override
  public Inference estimate(VarianceTask task) {
    if (task.imputation().parameters() != Imputation.Parameters.LINEARIZED) {
      throw unsuitable(task.options());
    }
    List<Map<String, Totals>> analyses = new ArrayList<>();
    task.estimators().keySet().forEach(name -> analyses.add(new HashMap<>()));
    Pool pool = new Pool(task);
    pool.analyse(
        new Linearization(),
        (data, solutions) ->
            solutions.stream().map(solution -> influences(task, data, solution)).toList(),
        (found, index) -> {
          for (int analysis = 0; analysis < found.size(); analysis++) {
            add(task, found.get(analysis), analyses.get(analysis));
          }
        });
    Confidence confidence = Confidence.of(task.level(), task.design().degreesOfFreedom());
    return pool.inference(
        (analysis, term, results) -> {
          Totals totals = Objects.requireNonNull(analyses.get(analysis).get(term.name()));
          double sum =
              task.variances(1, block -> new double[][] {block.slice(totals.influence)})[0]
                  + totals.spread;
          double ofPivot = sum / results.size() / results.size();
          double variance =
              Pool.within(
                  totals.reports.stream()
                      .map(at -> at.solution().report(at.term(), ofPivot, confidence))
                      .toList());
          return confidence
              .estimate(term, Pool.mean(results), Math.sqrt(variance))
              .withMissingInformation(Math.max(0, 1 - Pool.within(results) / variance));
        });
  }

  private static Influences influences(VarianceTask task, CompletedData data, Solution solution) {
    UnitValues values = data.influence(solution.influence());
    return new Influences(
        solution,
        task.blocks().stream().map(values::of).toList(),
        Copies.spread(task, data, solution));
  }

  private static void add(VarianceTask task, Influences found, Map<String, Totals> analysis) {
    List<Term> terms = found.solution().terms();
    for (int term = 0; term < terms.size(); term++) {
      Totals totals =
          analysis.computeIfAbsent(
              terms.get(term).name(), name -> new Totals(task.blocks().get(0).table().size()));
      totals.reports.add(new Place(found.solution(), term));
      totals.spread += found.spread()[term];
      for (UnitBlock block : task.blocks()) {
        double[] values = found.blocks().get(block.index())[term];
        for (int unit = 0; unit < values.length; unit++) {
          totals.influence[block.first() + unit] += values[unit];
        }
      }
    }
  }
}
