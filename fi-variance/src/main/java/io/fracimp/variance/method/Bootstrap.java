package io.fracimp.variance.method;

import io.fracimp.core.Clusters;
import io.fracimp.core.Notes;
import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.math.RandomStream;
import io.fracimp.core.math.Vectors;
import io.fracimp.variance.Replicates;
import io.fracimp.variance.ReplicationMethod;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The rescaled bootstrap of Rao and Wu (1988): each stratum draws n − 1 of its n clusters with
 * replacement.
 *
 * <p>The draws are first shared out among leaves of consecutive clusters, and then within each leaf
 * from its own stream. So any block's weights can be made alone, and none are stored.
 */
public final class Bootstrap implements ReplicationMethod {
  private static final long serialVersionUID = 1L;
  private static final int LEAF = 128;

  @Override
  public String name() {
    return "bootstrap";
  }

  @Override
  public String summary() {
    return "Rao-Wu rescaled bootstrap of clusters within strata";
  }

  @Override
  public List<Option> options() {
    return List.of(new Option("replicates", "how many (default 200)"), CENTRE);
  }

  static int count(Options options) {
    return options.integer("replicates", 200, 2, Replicates.MAX_COUNT);
  }

  @Override
  public Replicates replicates(SurveyDesign design, Options options, long seed, Notes notes) {
    int count = count(options);
    Leaves leaves = new Leaves(design.clusters(), seed);
    double scale = 1.0 / (Replication.aroundEstimate(options) ? count : count - 1);
    return new Replicates(
        scale,
        Collections.nCopies(count, 1.0),
        design.degreesOfFreedom(Math.min(design.degreesOfFreedom(), count - 1)),
        replicate -> leaves.factors(replicate).on(design));
  }

  private static final class Leaves {
    private final Clusters clusters;
    private final long seed;
    private final int[][] members;
    private final int[] rank;
    private final int[] firstLeaf;
    private final double[] leafSizes;

    Leaves(Clusters clusters, long seed) {
      this.clusters = clusters;
      this.seed = seed;
      members = clusters.members();
      rank = new int[clusters.count()];
      firstLeaf = new int[members.length + 1];
      for (int stratum = 0; stratum < members.length; stratum++) {
        firstLeaf[stratum + 1] = firstLeaf[stratum] + (members[stratum].length + LEAF - 1) / LEAF;
      }
      leafSizes = new double[firstLeaf[members.length]];
      for (int stratum = 0; stratum < members.length; stratum++) {
        for (int i = 0; i < members[stratum].length; i++) {
          rank[members[stratum][i]] = i;
          leafSizes[firstLeaf[stratum] + i / LEAF] += clusters.copies(members[stratum][i]);
        }
      }
    }

    ClusterFactors factors(int replicate) {
      long[] draws = new long[leafSizes.length];
      for (int stratum = 0; stratum < members.length; stratum++) {
        double[] sizes = Arrays.copyOfRange(leafSizes, firstLeaf[stratum], firstLeaf[stratum + 1]);
        long[] shares =
            share(
                (long) Math.max(0, clusters.size(stratum) - 1),
                sizes,
                RandomStream.of(seed, "bootstrap strata", replicate, stratum));
        System.arraycopy(shares, 0, draws, firstLeaf[stratum], shares.length);
      }
      return () -> {
        Map<Integer, double[]> opened = new HashMap<>();
        return cluster -> {
          int stratum = clusters.stratumOf(cluster);
          int leaf = firstLeaf[stratum] + rank[cluster] / LEAF;
          double[] factors = opened.get(leaf);
          if (factors == null) {
            factors = leafFactors(replicate, stratum, rank[cluster] / LEAF, draws[leaf]);
            opened.put(leaf, factors);
          }
          return factors[rank[cluster] % LEAF];
        };
      };
    }

    private double[] leafFactors(int replicate, int stratum, int leaf, long draws) {
      RandomStream random = RandomStream.of(seed, "bootstrap leaves", replicate, stratum, leaf);
      double[] copies = new double[Math.min(LEAF, members[stratum].length - leaf * LEAF)];
      Arrays.setAll(copies, i -> clusters.copies(members[stratum][leaf * LEAF + i]));
      double size = clusters.size(stratum);
      double shrinkage = ClusterFactors.shrinkage(clusters, stratum);
      long[] counts = share(draws, copies, random);
      double[] factors = new double[copies.length];
      for (int i = 0; i < factors.length; i++) {
        // A lone cluster is doubled or dropped, which centres it on zero.
        double factor =
            size == 1 ? 2.0 * random.below(2) : counts[i] * size / ((size - 1) * copies[i]);
        factors[i] = 1 - shrinkage + shrinkage * factor;
      }
      return factors;
    }
  }

  /** Returns multinomial counts with chances in proportion to {@code sizes}. */
  private static long[] share(long draws, double[] sizes, RandomStream random) {
    long[] counts = new long[sizes.length];
    boolean single = true;
    for (double size : sizes) {
      single &= size == 1;
    }
    if (single && draws < 16L * sizes.length) {
      for (long draw = 0; draw < draws; draw++) {
        counts[random.below(sizes.length)]++;
      }
      return counts;
    }
    double rest = Vectors.sum(sizes);
    long left = draws;
    for (int i = 0; i < sizes.length && left > 0; i++) {
      counts[i] = random.binomial(left, sizes[i] / rest);
      left -= counts[i];
      rest -= sizes[i];
    }
    return counts;
  }
}
