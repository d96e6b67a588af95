package io.fracimp.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Options;
import io.fracimp.core.Registry;
import io.fracimp.core.Variable;
import io.fracimp.core.math.Vectors;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class LinkTest {
  static List<LinkFunction> links() {
    return ModelCatalog.load().links().all();
  }

  @ParameterizedTest
  @MethodSource("links")
  void quantileInvertsTheLowerTail(LinkFunction link) {
    for (double p : new double[] {1e-200, 1e-15, 0.01, 0.5, 0.9}) {
      assertThat(link.cdf(link.quantile(p)) / p).isCloseTo(1, within(1e-11));
    }
  }

  /** The expected values are the leading terms of each tail's expansion. */
  @Test
  void logsStayAccurateWhereProbabilitiesUnderflow() {
    Registry<LinkFunction> links = ModelCatalog.load().links();
    assertThat(links.named("logit").logCdf(-2000)).isEqualTo(-2000);
    assertThat(links.named("logit").logCdf(50) / -Math.exp(-50)).isCloseTo(1, within(1e-14));
    assertThat(links.named("probit").logSurvival(1e4))
        .isCloseTo(-5e7 - Math.log(1e4 * Math.sqrt(2 * Math.PI)), within(1e-7));
    assertThat(links.named("cloglog").logCdf(-2000)).isEqualTo(-2000);
    assertThat(links.named("cloglog").cdf(-50) / Math.exp(-50)).isCloseTo(1, within(1e-14));
    assertThat(links.named("loglog").logSurvival(2000)).isEqualTo(-2000);
    assertThat(links.named("loglog").logCdf(-20)).isEqualTo(-Math.exp(20));
    assertThat(links.named("cauchit").survival(1e200) * Math.PI * 1e200)
        .isCloseTo(1, within(1e-14));
  }

  @ParameterizedTest
  @CsvSource({
    "logit, 1000",
    "logit, -1000",
    "probit, 60",
    "probit, -60",
    "cloglog, 1000",
    "cloglog, -12",
    "loglog, -1000",
    "cauchit, 1e6"
  })
  void middleLevelHasFiniteDerivativesInTheFarTails(String link, double predictor) {
    ModelCatalog catalog = ModelCatalog.load();
    Margin margin =
        new Margin(Variable.ordinal("y", "a", "b", "c"), 1, List.of(0.3, 0.4, 0.3), 1, 1);
    for (String family : List.of("cumulative", "continuation-ratio", "adjacent-category")) {
      Distribution distribution =
          catalog
              .families()
              .named(family)
              .bind(margin, catalog.links().named(link), Options.none());
      double[] gradient = new double[3];
      double[] hessian = new double[9];
      double logP =
          distribution.derivatives(
              distribution.start(), new double[] {predictor}, 1, gradient, hessian);
      assertThat(logP + Vectors.sum(gradient) + Vectors.sum(hessian)).as(family).isFinite();
    }
  }
}
