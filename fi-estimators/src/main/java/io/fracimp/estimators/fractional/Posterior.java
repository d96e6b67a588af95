package io.fracimp.estimators.fractional;

import io.fracimp.core.kernel.Arithmetic;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.models.engine.Evaluation;
import io.fracimp.models.engine.ScoreCovariance;
import io.fracimp.models.engine.Sites;
import java.util.Arrays;

/**
 * A block's rows under some parameters: every model's evaluation, and each row's fractional weight,
 * which is its model density over its proposal density as a share of its unit's.
 */
final class Posterior {
  final Rows rows;
  final Evaluation[] evaluations;
  final double[] weights;

  /** Each unit's observed-data log-likelihood, if all sites were evaluated. */
  final double[] logLikelihoods;

  private final Sequence sequence;

  private Posterior(Sequence sequence, Drawing.Drawn drawn, Evaluation[] evaluations) {
    this.sequence = sequence;
    this.rows = drawn.rows();
    this.evaluations = evaluations;
    this.weights = drawn.startingLogs();
    for (Evaluation evaluation : evaluations) {
      evaluation.sites().addToRows(evaluation.logProbabilities(), weights);
    }
    this.logLikelihoods = new double[rows.block().size()];
    subtractLargest();
    Arithmetic arithmetic = Arithmetic.of(rows.block());
    arithmetic.exp(weights);
    double[] sums = normalise();
    arithmetic.log(sums);
    Vectors.addScaled(logLikelihoods, 1, sums);
  }

  private void subtractLargest() {
    for (int unit = 0; unit < logLikelihoods.length; unit++) {
      int first = rows.firstRow(unit);
      int end = rows.firstRow(unit + 1);
      double largest = weights[first];
      for (int row = first + 1; row < end; row++) {
        largest = Math.max(largest, weights[row]);
      }
      for (int row = first; row < end; row++) {
        weights[row] -= largest;
      }
      logLikelihoods[unit] = largest;
    }
  }

  /** Scales each unit's weights to sum to one, and returns the sums that they had. */
  private double[] normalise() {
    double[] sums = new double[logLikelihoods.length];
    for (int unit = 0; unit < sums.length; unit++) {
      int first = rows.firstRow(unit);
      int end = rows.firstRow(unit + 1);
      double sum = 0;
      for (int row = first; row < end; row++) {
        sum += weights[row];
      }
      double inverse = 1 / sum;
      for (int row = first; row < end; row++) {
        weights[row] *= inverse;
      }
      sums[unit] = sum;
    }
    return sums;
  }

  /** Evaluates the whole likelihood, with gradients, for the units whose weight is not zero. */
  static Posterior ofLikelihood(
      Drawing drawing, UnitBlock block, double[] parameters, double[] unitWeights) {
    Sequence sequence = drawing.sequence();
    Drawing.Drawn drawn = drawing.drawn(block);
    Evaluation[] evaluations = new Evaluation[sequence.length];
    for (int t = 0; t < evaluations.length; t++) {
      Sites sites = sequence.structure(t).on(drawn.rows());
      evaluations[t] = sites.evaluate(sequence.part(parameters, t), sites.spread(unitWeights));
    }
    return new Posterior(sequence, drawn, evaluations);
  }

  /** Evaluates only what the fractional weights depend on, with the drawing's shifts. */
  static Posterior ofWeights(
      Drawing drawing, UnitBlock block, double[] parameters, boolean withGradient) {
    Sequence sequence = drawing.sequence();
    Drawing.Drawn drawn = drawing.drawn(block);
    Evaluation[] evaluations = new Evaluation[sequence.length];
    for (int t = 0; t < evaluations.length; t++) {
      Sites sites = sequence.structure(t).whereVarying(drawn.rows());
      double[] own = sequence.part(parameters, t);
      double[][] predictors = sites.predictors(own);
      if (drawing.shifts()[t] != 0) {
        double[] missing =
            sites.spread(
                Arrays.stream(block.values(sequence.variables.get(t)))
                    .map(cell -> Double.isNaN(cell) ? 1 : 0)
                    .toArray());
        for (double[] predictor : predictors) {
          Vectors.addScaled(predictor, drawing.shifts()[t], missing);
        }
      }
      evaluations[t] = sites.evaluate(own, predictors, sites.outcomes(null), withGradient);
    }
    return new Posterior(sequence, drawn, evaluations);
  }

  /** Returns the fractional weights times the units'. */
  double[] fullWeights(double[] unitWeights) {
    return Vectors.product(rows.spread(unitWeights), weights);
  }

  /** Adds the weighted sum of the rows' complete-data scores to the totals from {@code start}. */
  void addScore(double[] rowWeights, double[] totals, int start) {
    for (int t = 0; t < evaluations.length; t++) {
      evaluations[t].addScore(
          evaluations[t].sites().totals(rowWeights), totals, start + sequence.offset(t));
    }
  }

  /** Adds the weighted covariance of each unit's scores to the lower triangle of a matrix. */
  void addMissingInformation(double[] unitWeights, double[] matrix) {
    ScoreCovariance covariance = new ScoreCovariance(evaluations);
    for (int unit = 0; unit < unitWeights.length; unit++) {
      if (rows.firstRow(unit + 1) - rows.firstRow(unit) > 1 && unitWeights[unit] != 0) {
        covariance.add(
            rows.firstRow(unit), rows.firstRow(unit + 1), weights, unitWeights[unit], matrix);
      }
    }
  }

  /** Returns each unit's observed-data score times a direction, by Fisher's identity. */
  double[] unitScoresAlong(double[] direction) {
    double[] perRow = new double[rows.size()];
    for (int t = 0; t < evaluations.length; t++) {
      evaluations[t]
          .sites()
          .addToRows(evaluations[t].scoresAlong(sequence.part(direction, t)), perRow);
    }
    return rows.unitTotals(weights, perRow);
  }

  /** Returns 1 / Σ w² over a unit's rows. */
  double effectiveRows(int unit) {
    double[] own = Arrays.copyOfRange(weights, rows.firstRow(unit), rows.firstRow(unit + 1));
    return 1 / Vectors.dot(own, own);
  }
}
