package io.fracimp.studies;

import io.fracimp.core.math.RandomStream;
import java.util.HashMap;
import java.util.Map;

/** One simulated unit: its values so far, and the draws that make them. Levels count from 0. */
public final class Unit {
  private final Map<String, Double> values = new HashMap<>();
  private final RandomStream random;

  /** Creates a unit that has no values yet. */
  public Unit(RandomStream random) {
    this.random = random;
  }

  /** Sets a value, and returns it. */
  public double set(String name, double value) {
    values.put(name, value);
    return value;
  }

  /** Sets, and returns, the level of a latent value: the number of cut-points below it. */
  public int cut(String name, double latent, double... cutPoints) {
    int level = 0;
    while (level < cutPoints.length && latent > cutPoints[level]) {
      level++;
    }
    set(name, level);
    return level;
  }

  /** Returns a value. */
  public double get(String name) {
    Double value = values.get(name);
    if (value == null) {
      throw new IllegalArgumentException("the unit has no value for '" + name + "'");
    }
    return value;
  }

  /** Makes values missing. */
  public void hide(String... names) {
    for (String name : names) {
      set(name, Double.NaN);
    }
  }

  /** Takes away a variable that no real sample has, such as a potential outcome. */
  public void remove(String name) {
    values.remove(name);
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  /** Draws from the uniform distribution between 0 and 1. */
  public double uniform() {
    return random.uniform();
  }

  /** Draws from the standard normal distribution. */
  public double normal() {
    return random.normal();
  }

  /** Draws from the exponential distribution with a mean of 1. */
  public double exponential() {
    return -Math.log(uniform());
  }

  /** Draws 0 or 1 with equal chances. */
  public int coin() {
    return random.below(2);
  }

  /** Draws an event with some log odds. */
  public boolean happens(double logOdds) {
    return uniform() < 1 / (1 + Math.exp(-logOdds));
  }
}
