package io.fracimp.core;

import io.fracimp.core.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The first stage of a design: which cluster each row is in, and which stratum each cluster is in.
 * Both are numbered from zero. Immutable.
 */
public final class Clusters {
  private final int[] clusterOf;
  private final int[] stratumOf;
  private final IntToDoubleFunction copies;
  private final boolean declared;
  private final double[] sizes;
  private final double[] fractions;
  private final List<String> names;

  Clusters(
      Table table,
      Options options,
      IntToDoubleFunction frequency,
      @Nullable Column fpc,
      Notes notes) {
    Labels strata = Labels.of(table, options, "strata");
    declared = options.has("cluster");
    clusterOf = new int[declared ? table.size() : 0];
    stratumOf = declared ? nest(strata, Labels.of(table, options, "cluster")) : strata.codes();
    if (declared) {
      double[] present = new double[stratumOf.length];
      for (int unit = 0; unit < clusterOf.length; unit++) {
        present[clusterOf[unit]] =
            Math.max(present[clusterOf[unit]], Math.min(1, frequency.applyAsDouble(unit)));
      }
      copies = cluster -> present[cluster];
    } else {
      copies = frequency;
    }
    names = new ArrayList<>(strata.names());
    sizes = new double[names.size()];
    fractions = new double[names.size()];
    for (int cluster = 0; cluster < stratumOf.length; cluster++) {
      sizes[stratumOf[cluster]] += copies(cluster);
    }
    if (fpc != null) {
      readFractions(table, fpc);
    }
    settleLoneClusters(options, notes);
  }

  /** Returns whether the design has a cluster column; if not, each row is its own cluster. */
  public boolean isDeclared() {
    return declared;
  }

  /** Returns the number of clusters, counting a row with a frequency once. */
  public int count() {
    return stratumOf.length;
  }

  /** Returns the number of strata. Some may be empty. */
  public int strata() {
    return sizes.length;
  }

  /** Returns a row's cluster. */
  public int clusterOf(int unit) {
    return declared ? clusterOf[unit] : unit;
  }

  /** Returns a cluster's stratum. */
  public int stratumOf(int cluster) {
    return stratumOf[cluster];
  }

  /** Returns how many identical sampled clusters this one stands for. */
  public double copies(int cluster) {
    return copies.applyAsDouble(cluster);
  }

  /** Returns the number of clusters sampled in a stratum, copies included. */
  public double size(int stratum) {
    return sizes[stratum];
  }

  /** Returns a stratum's sampling fraction: 0 without a correction, 1 for a certainty stratum. */
  public double samplingFraction(int stratum) {
    return fractions[stratum];
  }

  /** Returns a stratum's label. */
  public String name(int stratum) {
    return names.get(stratum);
  }

  /** Returns the clusters of each stratum, in order. */
  public int[][] members() {
    int[] counts = new int[strata()];
    for (int stratum : stratumOf) {
      counts[stratum]++;
    }
    int[][] members = new int[strata()][];
    Arrays.setAll(members, stratum -> new int[counts[stratum]]);
    for (int cluster = count() - 1; cluster >= 0; cluster--) {
      members[stratumOf[cluster]][--counts[stratumOf[cluster]]] = cluster;
    }
    return members;
  }

  double degreesOfFreedom() {
    return Arrays.stream(sizes).map(size -> Math.max(0, size - 1)).sum();
  }

  /** Numbers the clusters by stratum and label, so that the order of the rows does not matter. */
  private int[] nest(Labels strata, Labels labels) {
    long[] keys = new long[clusterOf.length];
    Arrays.setAll(keys, unit -> ((long) strata.codes()[unit] << 32) + labels.codes()[unit]);
    long[] distinct = Arrays.stream(keys).sorted().distinct().toArray();
    Arrays.setAll(clusterOf, unit -> Arrays.binarySearch(distinct, keys[unit]));
    return Arrays.stream(distinct).mapToInt(key -> (int) (key >> 32)).toArray();
  }

  private void readFractions(Table table, Column fpc) {
    boolean shares = IntStream.range(0, fpc.size()).allMatch(unit -> fpc.value(unit) <= 1);
    double[] given = new double[strata()];
    for (int unit = 0; unit < fpc.size(); unit++) {
      int stratum = stratumOf(clusterOf(unit));
      double value = fpc.value(unit);
      boolean varies = given[stratum] != 0 && given[stratum] != value;
      if (varies || (!shares && value < sizes[stratum])) {
        throw new InputException(
            table.place(unit)
                + ", column '"
                + fpc.name()
                + "': the fpc "
                + value
                + (varies
                    ? " differs from " + given[stratum] + " earlier in"
                    : " is less than the " + (long) sizes[stratum] + " clusters sampled in")
                + " stratum '"
                + name(stratum)
                + "'");
      }
      given[stratum] = value;
      fractions[stratum] = shares ? value : sizes[stratum] / value;
    }
  }

  private void settleLoneClusters(Options options, Notes notes) {
    String policy = options.choice("lone_cluster", "refuse", "certainty", "centre", "collapse");
    int[] lone = IntStream.range(0, strata()).filter(this::isLone).toArray();
    if (lone.length == 0) {
      return;
    }
    if (Vectors.sum(sizes) < 2) {
      throw new InputException(
          "the sample has one unit or cluster; a standard error needs at least two");
    }
    String which =
        Arrays.stream(lone)
            .limit(10)
            .mapToObj(stratum -> "'" + name(stratum) + "'")
            .collect(Collectors.joining(", "));
    String problem =
        lone.length == 1
            ? "stratum " + which + " has one cluster"
            : lone.length
                + " strata have one cluster each ("
                + which
                + (lone.length > 10 ? ", ...)" : ")");
    String action =
        switch (policy) {
          case "certainty" -> {
            Arrays.stream(lone).forEach(stratum -> fractions[stratum] = 1);
            yield "taken as sampled with certainty, which adds no variance";
          }
          case "centre" -> "centred on the mean of all clusters";
          case "collapse" -> {
            collapse(lone);
            yield "merged with a neighbouring stratum";
          }
          default ->
              throw new InputException(
                  problem
                      + "; set lone_cluster under [design] to \"certainty\", \"centre\" or"
                      + " \"collapse\"");
        };
    notes.add("In the design, " + problem + ": " + action + ".");
  }

  private boolean isLone(int stratum) {
    return sizes[stratum] == 1 && fractions[stratum] < 1;
  }

  /**
   * Merges each lone stratum into the next sampled one in order, or the last into the one before.
   */
  private void collapse(int[] lone) {
    int[] target = IntStream.range(0, strata()).toArray();
    for (int stratum : lone) {
      if (!isLone(stratum)) {
        continue;
      }
      int other =
          IntStream.concat(
                  IntStream.range(stratum + 1, strata()),
                  IntStream.iterate(stratum - 1, h -> h >= 0, h -> h - 1))
              .filter(h -> sizes[h] > 0 && fractions[h] < 1)
              .findFirst()
              .orElseThrow(
                  () ->
                      new InputException(
                          "stratum '"
                              + name(stratum)
                              + "' has one cluster, and no other sampled stratum to collapse"
                              + " with"));
      double population = 1 / fractions[stratum] + sizes[other] / fractions[other];
      sizes[other]++;
      sizes[stratum] = 0;
      fractions[other] = sizes[other] / population;
      names.set(other, name(other) + "+" + name(stratum));
      target[stratum] = other;
    }
    for (int cluster = 0; cluster < count(); cluster++) {
      while (target[stratumOf[cluster]] != stratumOf[cluster]) {
        stratumOf[cluster] = target[stratumOf[cluster]];
      }
    }
  }

  /** A design column's distinct values in order, and each row's position among them. */
  private record Labels(int[] codes, List<String> names) {
    static Labels of(Table table, Options options, String key) {
      int[] codes = new int[table.size()];
      if (!options.has(key)) {
        return new Labels(codes, List.of("all"));
      }
      String name = options.requiredText(key);
      Column column = options.at(key, () -> table.column(name));
      double[] distinct =
          IntStream.range(0, codes.length)
              .mapToDouble(unit -> column.value(unit) + 0.0)
              .sorted()
              .distinct()
              .toArray();
      for (int unit = 0; unit < codes.length; unit++) {
        if (!Double.isFinite(column.value(unit))) {
          throw new InputException(
              table.place(unit)
                  + ", column '"
                  + name
                  + "': the design's "
                  + key
                  + " cannot be missing");
        }
        codes[unit] = Arrays.binarySearch(distinct, column.value(unit) + 0.0);
      }
      return new Labels(
          codes,
          Arrays.stream(distinct)
              .mapToObj(
                  value ->
                      column.variable().isCategorical()
                          ? column.variable().levels().get((int) value)
                          : value == (long) value
                              ? Long.toString((long) value)
                              : Double.toString(value))
              .toList());
    }
  }
}
