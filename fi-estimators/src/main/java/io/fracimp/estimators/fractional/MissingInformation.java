package io.fracimp.estimators.fractional;

import io.fracimp.core.math.Vectors;
import io.fracimp.models.engine.Sites;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Louis's missing information: for each unit, the covariance of its rows' complete-data scores. */
final class MissingInformation {
  private final Sequence sequence;
  private final Posterior posterior;
  private final int size;
  private final double[] mean;
  private final double[] score;
  private final int[] varying;

  private MissingInformation(Sequence sequence, Posterior posterior) {
    this.sequence = sequence;
    this.posterior = posterior;
    this.size = sequence.size();
    this.mean = new double[size];
    this.score = new double[size];
    this.varying = new int[size];
  }

  /** Adds a block's weighted missing information to the lower triangle of a matrix. */
  static void add(Sequence sequence, Posterior posterior, double[] unitWeights, double[] matrix) {
    MissingInformation information = new MissingInformation(sequence, posterior);
    for (int unit = 0; unit < unitWeights.length; unit++) {
      int first = posterior.rows.firstRow(unit);
      int end = posterior.rows.firstRow(unit + 1);
      if (end - first > 1 && unitWeights[unit] != 0) {
        information.addUnit(first, end, unitWeights[unit], matrix);
      }
    }
  }

  /**
   * Scores are sparse, so the unit's covariance is formed on just the parameters that its rows
   * touch.
   */
  private void addUnit(int first, int end, double unitWeight, double[] matrix) {
    int[] models =
        IntStream.range(0, sequence.length).filter(t -> !isOneSite(t, first, end)).toArray();
    Arrays.fill(mean, 0);
    boolean[] touched = new boolean[size];
    for (int row = first; row < end; row++) {
      loadScore(models, row);
      Vectors.addScaled(mean, posterior.weights[row], score);
      for (int i = 0; i < size; i++) {
        touched[i] |= score[i] != 0;
      }
    }
    int count = 0;
    for (int i = 0; i < size; i++) {
      varying[count] = i;
      count += touched[i] ? 1 : 0;
    }
    double[][] deviations = new double[end - first][count];
    for (int row = first; row < end; row++) {
      loadScore(models, row);
      for (int a = 0; a < count; a++) {
        deviations[row - first][a] = score[varying[a]] - mean[varying[a]];
      }
    }
    double[] line = new double[count];
    for (int a = 0; a < count; a++) {
      for (int row = first; row < end; row++) {
        double[] deviation = deviations[row - first];
        double factor = unitWeight * posterior.weights[row] * deviation[a];
        for (int b = 0; b <= a; b++) {
          line[b] += factor * deviation[b];
        }
      }
      int start = varying[a] * size;
      for (int b = 0; b <= a; b++) {
        matrix[start + varying[b]] += line[b];
        line[b] = 0;
      }
    }
  }

  private boolean isOneSite(int model, int first, int end) {
    Sites sites = sites(model);
    for (int row = first + 1; row < end; row++) {
      if (sites.siteOf(row) != sites.siteOf(first)) {
        return false;
      }
    }
    return true;
  }

  private void loadScore(int[] models, int row) {
    Arrays.fill(score, 0);
    for (int t : models) {
      int site = sites(t).siteOf(row);
      if (site < sites(t).count()) {
        posterior.evaluations[t].addScoreOf(site, score, sequence.offset(t));
      }
    }
  }

  private Sites sites(int model) {
    return posterior.evaluations[model].sites();
  }
}
