package io.fracimp.core.math;

import org.apache.commons.math3.special.Gamma;

/**
 * Random numbers that derive from a seed, a purpose and a position, and never from the order of
 * other calls. The generator is SplitMix64 (Steele, Lea and Flood, 2014), written out so that a
 * seed gives the same numbers on every JDK. Not thread-safe: make one per task.
 */
public final class RandomStream {
  private static final long INCREMENT = 0x9e3779b97f4a7c15L;

  private long state;

  private RandomStream(long state) {
    this.state = state;
  }

  /** Returns the stream for a purpose, at a position such as a replicate and unit number. */
  public static RandomStream of(long seed, String purpose, long... position) {
    long state = mix(mix(seed + INCREMENT) + purpose.hashCode());
    for (long index : position) {
      state = mix(state + INCREMENT + mix(index));
    }
    return new RandomStream(state);
  }

  /** Returns 64 random bits. */
  public long nextLong() {
    state += INCREMENT;
    return mix(state);
  }

  /** Returns a uniform number strictly between 0 and 1. */
  public double uniform() {
    return ((nextLong() >>> 12) + 0.5) * 0x1p-52;
  }

  /** Returns a uniform whole number from 0 to {@code bound - 1}. */
  public int below(int bound) {
    return (int) Math.multiplyHigh(nextLong() >>> 1, 2L * bound);
  }

  /** Returns a standard normal number. */
  public double normal() {
    return Distributions.normalQuantile(uniform());
  }

  /** Returns the numbers 0 to {@code count - 1} in random order. */
  public int[] permutation(int count) {
    int[] order = new int[count];
    for (int i = 0; i < count; i++) {
      int other = below(i + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }

  /** Returns a binomial count, by inversion outwards from the mode. */
  public long binomial(long trials, double chance) {
    if (trials == 0 || chance <= 0 || chance >= 1) {
      return chance >= 1 ? trials : 0;
    }
    long mode = Math.min(trials, (long) ((trials + 1) * chance));
    double odds = chance / (1 - chance);
    double atMode =
        Math.exp(
            Gamma.logGamma(trials + 1.0)
                - Gamma.logGamma(mode + 1.0)
                - Gamma.logGamma(trials - mode + 1.0)
                + mode * Math.log(chance)
                + (trials - mode) * Math.log1p(-chance));
    double left = uniform() - atMode;
    double above = atMode;
    double below = atMode;
    for (long distance = 1; left > 0 && above + below > 1e-18; distance++) {
      above *= odds * Math.max(0, trials - mode - distance + 1) / (mode + distance);
      left -= above;
      if (left <= 0) {
        return mode + distance;
      }
      below *= Math.max(0, mode - distance + 1) / (odds * (trials - mode + distance));
      left -= below;
      if (left <= 0) {
        return mode - distance;
      }
    }
    return mode;
  }

  private static long mix(long bits) {
    long z = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
