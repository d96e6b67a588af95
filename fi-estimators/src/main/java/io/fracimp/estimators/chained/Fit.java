package io.fracimp.estimators.chained;

import io.fracimp.core.Notes;
import io.fracimp.core.math.LinearSolver;
import io.fracimp.core.math.Newton;
import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.WeightedRows;
import io.fracimp.estimators.FitSummary;
import io.fracimp.estimators.ModelSummary;
import io.fracimp.estimators.multiple.Root;
import io.fracimp.models.engine.Failures;
import io.fracimp.models.engine.Penalty;
import io.fracimp.models.engine.Screening;
import io.fracimp.models.engine.Structure;
import io.fracimp.models.engine.WeightedLikelihood;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An equation fitted to its respondents, at their predictors' current values. Immutable.
 *
 * @param information the root of minus the Hessian at the mode
 * @param scores the root of the score's variance: the information under squared weights
 */
record Fit(
    Equation equation,
    Screening screening,
    @Nullable Penalty penalty,
    Newton.Result result,
    Root information,
    Root scores) {

  /** Within 0.01 standard errors before the last step: a draw adds a hundred times as much. */
  private static final Newton.Tolerance ENOUGH = new Newton.Tolerance(1e-4, 0, 3);

  /**
   * Fits the equation. A chain's {@code last} fit gives the start, the curvature and the columns to
   * keep, which seldom change; if they fail, the fit is made afresh.
   */
  static Fit of(Equation equation, Completion completion, @Nullable Fit last, Notes notes) {
    Structure structure = equation.structure;
    WeightedRows rows = equation.frame.weighted(completion, equation.weights);
    if (last != null) {
      Screening screening =
          last.screening.dropped().isEmpty() ? last.screening : screen(structure, rows, notes);
      if (Arrays.equals(screening.fixed(), last.screening.fixed())) {
        WeightedLikelihood likelihood =
            likelihood(structure, screening, rows, last.penalty != null);
        Optional<Fit> fit =
            audited(
                equation,
                likelihood,
                Newton.maximise(likelihood, last.mode(), ENOUGH, last.information::solve));
        if (fit.isPresent()) {
          return fit.get();
        }
      }
    }
    Screening screening = screen(structure, rows, notes);
    boolean penalised = equation.sparse || (last != null && last.penalty != null);
    while (true) {
      WeightedLikelihood likelihood = likelihood(structure, screening, rows, penalised);
      Newton.Result result = Newton.maximise(likelihood, equation.model.start(), ENOUGH);
      Optional<Fit> fit = audited(equation, likelihood, result);
      if (fit.isPresent()) {
        return fit.get();
      }
      if (penalised || !Penalty.suits(structure)) {
        throw Failures.of(equation.model, screening, result.status(), result.step());
      }
      notes.add(Penalty.note(structure, Penalty.SEPARATED));
      penalised = true;
    }
  }

  private static Screening screen(Structure structure, WeightedRows rows, Notes notes) {
    Screening screening = Screening.of(structure, rows);
    screening.note(structure, notes);
    return screening;
  }

  private static WeightedLikelihood likelihood(
      Structure structure, Screening screening, WeightedRows rows, boolean penalised) {
    return new WeightedLikelihood(
        structure, screening, rows, 1, penalised ? new Penalty(structure, screening, rows) : null);
  }

  private static Optional<Fit> audited(
      Equation equation, WeightedLikelihood likelihood, Newton.Result result) {
    if (!result.converged()) {
      return Optional.empty();
    }
    Screening screening = likelihood.screening();
    Root information = new Root(likelihood.information(result.point()), screening.fixed());
    if (information.rank() < screening.free()) {
      return Optional.empty();
    }
    Root scores = information;
    if (equation.squaredWeights.length > 0) {
      WeightedRows squared =
          equation.frame.weighted(likelihood.rows().completion(), equation.squaredWeights);
      scores =
          new Root(
              new WeightedLikelihood(
                      equation.structure, screening, squared, 1, likelihood.penalty())
                  .information(result.point()),
              screening.fixed());
    }
    return Optional.of(
        new Fit(equation, screening, likelihood.penalty(), result, information, scores));
  }

  double[] mode() {
    return result.point();
  }

  /** Returns the function that was maximised, on a completion with the same respondents' values. */
  WeightedLikelihood likelihood(Completion completion) {
    return new WeightedLikelihood(
        equation.structure,
        screening,
        equation.frame.weighted(completion, equation.weights),
        1,
        penalty);
  }

  FitSummary summary() {
    LinearSolver solver = information::solve;
    return new FitSummary(
        List.of(ModelSummary.of(equation.model, mode(), penalty != null, Optional.empty())),
        screening.free(),
        result.value() - (penalty == null ? 0 : penalty.slope(mode())[0]),
        result.iterations(),
        Math.sqrt(Math.abs(result.decrement())),
        solver.condition(information.matrix(), screening.fixed()));
  }
}
