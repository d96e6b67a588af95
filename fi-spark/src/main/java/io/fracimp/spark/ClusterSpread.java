package io.fracimp.spark;

import io.fracimp.core.Clusters;
import io.fracimp.core.internal.DesignVariance;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.UnitBlock;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The spread of cluster totals within strata, from which {@link DesignVariance}'s formula follows.
 * A partition adds its blocks in order. Its first and last clusters may go on in its neighbours, so
 * they stay open until all partitions are merged.
 */
final class ClusterSpread implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int terms;
  private final Map<Integer, Moments> strata = new TreeMap<>();
  private final Map<Long, Open> open = new TreeMap<>();
  private long first = -1;
  private long last = -1;

  ClusterSpread(int terms) {
    this.terms = terms;
  }

  /** Adds a block's unweighted values, indexed by term and then by unit. */
  ClusterSpread add(UnitBlock block, double[][] values, double[] frequencies, boolean clustered) {
    double[] weights = block.values(Layout.WEIGHT);
    double[] stratumOf = block.values(Layout.STRATUM);
    double[] positions = block.values(Layout.POSITION);
    for (int unit = 0; unit < weights.length; unit++) {
      long position = (long) positions[unit];
      if (position != last && last != first) {
        close(Objects.requireNonNull(open.remove(last)));
      }
      first = first < 0 ? position : first;
      last = position;
      int stratum = (int) stratumOf[unit];
      Open cluster = open.computeIfAbsent(position, key -> new Open(stratum, terms));
      double copies = clustered ? Math.min(1, frequencies[unit]) : frequencies[unit];
      cluster.copies = Math.max(cluster.copies, copies);
      for (int term = 0; weights[unit] > 0 && term < terms; term++) {
        cluster.totals[term] += weights[unit] / copies * values[term][unit];
      }
    }
    return this;
  }

  ClusterSpread merge(ClusterSpread other) {
    other.strata.forEach(
        (stratum, part) -> moments(stratum).add(part.count, part.means, part.squares));
    other.open.forEach((position, part) -> open.merge(position, part, Open::merge));
    return this;
  }

  /** Returns the variances, given the strata's sizes and sampling fractions. Call it once. */
  double[] variances(Clusters design) {
    open.values().forEach(this::close);
    Moments all = new Moments(terms);
    strata.values().forEach(stratum -> all.add(stratum.count, stratum.means, null));
    double[] variances = new double[terms];
    strata.forEach(
        (stratum, own) -> {
          double unsampled = 1 - design.samplingFraction(stratum);
          if (own.count == 1) {
            double[] deviations = Vectors.plus(own.means, -1, all.means);
            Vectors.addScaled(variances, unsampled, Vectors.product(deviations, deviations));
          } else {
            Vectors.addScaled(variances, unsampled * own.count / (own.count - 1), own.squares);
          }
        });
    return variances;
  }

  /** Returns about how many bytes a partition with all the strata returns. */
  long bytes() {
    return (long) Double.BYTES * (strata.size() * (2L * terms + 1) + 2L * terms);
  }

  private void close(Open cluster) {
    if (cluster.copies > 0) {
      moments(cluster.stratum).add(cluster.copies, cluster.totals, null);
    }
  }

  private Moments moments(int stratum) {
    return strata.computeIfAbsent(stratum, key -> new Moments(terms));
  }

  /** The totals so far of a cluster, or of one of its identical copies. */
  private static final class Open implements Serializable {
    private static final long serialVersionUID = 1L;

    final int stratum;
    final double[] totals;
    double copies;

    Open(int stratum, int terms) {
      this.stratum = stratum;
      this.totals = new double[terms];
    }

    Open merge(Open other) {
      Vectors.addScaled(totals, 1, other.totals);
      copies = Math.max(copies, other.copies);
      return this;
    }
  }

  /** Means and sums of squared deviations, which merge without the loss of a sum of squares. */
  private static final class Moments implements Serializable {
    private static final long serialVersionUID = 1L;

    final double[] means;
    final double[] squares;
    double count;

    Moments(int terms) {
      means = new double[terms];
      squares = new double[terms];
    }

    void add(double more, double[] theirMeans, double @Nullable [] theirSquares) {
      double share = more / (count + more);
      for (int term = 0; term < means.length; term++) {
        double deviation = theirMeans[term] - means[term];
        means[term] += share * deviation;
        squares[term] +=
            count * share * deviation * deviation + (theirSquares == null ? 0 : theirSquares[term]);
      }
      count += more;
    }
  }
}
