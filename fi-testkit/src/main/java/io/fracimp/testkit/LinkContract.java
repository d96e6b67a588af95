package io.fracimp.testkit;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.fracimp.models.LinkFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** The tests of a {@link LinkFunction}. */
public interface LinkContract extends PluginContract<LinkFunction> {
  /** The distribution and survival functions sum to one, and their logs match them. */
  @Test
  default void isADistribution() {
    LinkFunction link = plugin();
    for (double t : points()) {
      Checks.close(1, link.cdf(t) + link.survival(t), 1e-13, 0, "cdf + survival at " + t);
      Checks.close(link.cdf(t), Math.exp(link.logCdf(t)), 1e-12, 0, "logCdf at " + t);
      Checks.close(
          link.survival(t), Math.exp(link.logSurvival(t)), 1e-12, 0, "logSurvival at " + t);
    }
  }

  /** The density and its score agree with finite differences. */
  @Test
  default void derivativesMatch() {
    LinkFunction link = plugin();
    for (double t : points()) {
      Checks.close(
          Checks.derivative(link::cdf, t, 1e-3), link.density(t), 1e-7, 1e-3, "density at " + t);
      Checks.close(link.density(t), Math.exp(link.logDensity(t)), 1e-12, 0, "logDensity at " + t);
      Checks.close(
          Checks.derivative(link::logDensity, t, 1e-3),
          link.densityScore(t),
          1e-7,
          1,
          "densityScore at " + t);
    }
  }

  /** The quantile function inverts the distribution function. */
  @Test
  default void quantileInverts() {
    for (double p : new double[] {1e-12, 1e-4, 0.2, 0.5, 0.9, 0.9999}) {
      Checks.close(p, plugin().cdf(plugin().quantile(p)), 1e-8, 0, "cdf of the quantile of " + p);
    }
  }

  /**
   * The upper tail is not found by subtracting from one: far out, it still falls as the density
   * says.
   */
  @Test
  default void theUpperTailIsAccurate() {
    LinkFunction link = plugin();
    double t = link.quantile(1 - 1e-14);
    assertTrue(link.survival(t) > 0, "survival is zero at " + t);
    Checks.close(
        -link.density(t),
        Checks.derivative(link::survival, t, 1e-4 * Math.abs(t)),
        1e-5,
        0,
        "the slope of survival at " + t);
  }

  private double[] points() {
    return DoubleStream.of(0.001, 0.05, 0.3, 0.55, 0.8, 0.99).map(plugin()::quantile).toArray();
  }
}
