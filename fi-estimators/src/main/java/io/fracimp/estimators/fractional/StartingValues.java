package io.fracimp.estimators.fractional;

import io.fracimp.core.math.LinearSolver;
import io.fracimp.core.math.Newton;
import io.fracimp.core.math.Objective;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.models.Model;
import io.fracimp.models.engine.Screening;
import io.fracimp.models.engine.Structure;
import io.fracimp.models.engine.WeightedLikelihood;
import java.util.Arrays;
import java.util.Optional;

/**
 * The papers' starting values. Each model is fitted to the units that have all its variables. If
 * those are too few, the slopes of its incomplete predictors start at zero, and the rest are fitted
 * to the units that have its outcome.
 */
final class StartingValues {
  private static final int UNITS_PER_PARAMETER = 3;

  /** Loose, so that a separated model stops while its parameters are still moderate. */
  private static final Newton.Tolerance ROUGH = new Newton.Tolerance(0.05, 0, 2);

  private StartingValues() {}

  /** Returns the starting values; the weights of the {@code observed} rows average one per unit. */
  static double[] of(Sequence sequence, WeightedRows observed) {
    return sequence.models.stream()
        .map(model -> of(model, sequence, observed))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  static double[] marginal(Sequence sequence) {
    return sequence.models.stream().map(Model::start).flatMapToDouble(Arrays::stream).toArray();
  }

  private static double[] of(Model model, Sequence sequence, WeightedRows observed) {
    Structure full = Structure.of(model);
    double available =
        observed
            .sum(
                1,
                (rows, weights, totals) -> totals[0] += Vectors.sum(full.on(rows).totals(weights)))[
            0];
    Optional<double[]> start =
        available >= UNITS_PER_PARAMETER * model.size()
            ? fit(full, model.start(), observed)
            : Optional.empty();
    observed.sum(0, (rows, weights, totals) -> full.forget(rows));
    return start
        .or(
            () ->
                fit(
                    full.ignoring(sequence.variables.subList(0, sequence.length)),
                    model.start(),
                    observed))
        .orElse(model.start());
  }

  private static Optional<double[]> fit(Structure model, double[] start, WeightedRows rows) {
    WeightedLikelihood likelihood =
        new WeightedLikelihood(model, Screening.of(model, rows), rows, 1, null);
    Newton.Result result =
        Newton.maximise(
            new Objective() {
              @Override
              public Slope at(double[] point) {
                return likelihood.at(point);
              }

              @Override
              public Optional<LinearSolver> curvature(double[] point) {
                return likelihood.curvature(point);
              }

              @Override
              public double stepSize(double[] step) {
                return 0;
              }
            },
            start,
            ROUGH);
    return result.converged() ? Optional.of(result.point()) : Optional.empty();
  }
}
