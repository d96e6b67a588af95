package io.fracimp.core.internal;

import io.fracimp.core.Clusters;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.UnitBlock;

/**
 * The design variance of weighted totals, with clusters drawn with replacement within strata:
 * Σ<sub>h</sub> (1 − f<sub>h</sub>) n<sub>h</sub>/(n<sub>h</sub> − 1) Σ<sub>c</sub> (z<sub>hc</sub>
 * − z̄<sub>h</sub>)². Add every block once, in order, and then read the result. Not thread-safe.
 */
public final class DesignVariance {
  private final SurveyDesign design;
  private final Clusters clusters;
  private final int terms;
  private final boolean full;
  private final double[][] clusterTotals;
  private final double[][] means;
  private final double[] seen;
  private final double[] squares;
  private final double[] deviation;

  private DesignVariance(SurveyDesign design, int terms, boolean full) {
    this.design = design;
    this.clusters = design.clusters();
    this.terms = terms;
    this.full = full;
    this.clusterTotals = new double[clusters.isDeclared() ? clusters.count() : 0][terms];
    this.means = new double[clusters.strata()][terms];
    this.seen = new double[clusters.strata()];
    this.squares = new double[full ? terms * terms : terms];
    this.deviation = new double[terms];
  }

  /** Returns an accumulator of the variances of {@code terms} totals. */
  public static DesignVariance variances(SurveyDesign design, int terms) {
    return new DesignVariance(design, terms, false);
  }

  /** Returns an accumulator of their covariance matrix, in row-major order. */
  public static DesignVariance covariances(SurveyDesign design, int terms) {
    return new DesignVariance(design, terms, true);
  }

  /** Adds a block's unweighted values, indexed by term and then by unit. */
  public void add(UnitBlock block, double[][] values) {
    double[] one = new double[terms];
    for (int unit = 0; unit < block.size(); unit++) {
      int row = block.first() + unit;
      double weight = design.weight(row);
      if (clusters.isDeclared()) {
        double[] totals = clusterTotals[clusters.clusterOf(row)];
        for (int term = 0; weight > 0 && term < terms; term++) {
          totals[term] += weight * values[term][unit];
        }
      } else {
        double each = weight / design.frequency(row);
        for (int term = 0; term < terms; term++) {
          one[term] = weight > 0 ? each * values[term][unit] : 0;
        }
        addCluster(row, one);
      }
    }
  }

  /** Returns the variances or covariances. Call it once. */
  public double[] finish() {
    for (int cluster = 0; cluster < clusterTotals.length; cluster++) {
      addCluster(cluster, clusterTotals[cluster]);
    }
    double[] grandMean = new double[terms];
    double all = Vectors.sum(seen);
    for (int stratum = 0; stratum < seen.length; stratum++) {
      Vectors.addScaled(grandMean, seen[stratum] / all, means[stratum]);
    }
    for (int stratum = 0; stratum < seen.length; stratum++) {
      if (seen[stratum] == 1) {
        addSquares(
            Vectors.plus(means[stratum], -1, grandMean), 1 - clusters.samplingFraction(stratum));
      }
    }
    for (int i = 0; full && i < terms; i++) {
      for (int j = 0; j < i; j++) {
        squares[j * terms + i] = squares[i * terms + j];
      }
    }
    return squares;
  }

  /** Welford's update, which stays accurate when totals are far larger than their spread. */
  private void addCluster(int cluster, double[] totals) {
    double copies = clusters.copies(cluster);
    if (copies == 0) {
      return;
    }
    int stratum = clusters.stratumOf(cluster);
    double before = seen[stratum];
    seen[stratum] += copies;
    double share = copies / seen[stratum];
    double[] mean = means[stratum];
    for (int term = 0; term < terms; term++) {
      deviation[term] = totals[term] - mean[term];
      mean[term] += share * deviation[term];
    }
    double size = clusters.size(stratum);
    if (before > 0) {
      addSquares(
          deviation, before * share * (1 - clusters.samplingFraction(stratum)) * size / (size - 1));
    }
  }

  private void addSquares(double[] values, double factor) {
    for (int i = 0; i < terms; i++) {
      double scaled = factor * values[i];
      if (full) {
        for (int j = 0; j <= i; j++) {
          squares[i * terms + j] += scaled * values[j];
        }
      } else {
        squares[i] += scaled * values[i];
      }
    }
  }
}
