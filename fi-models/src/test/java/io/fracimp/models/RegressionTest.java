package io.fracimp.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegressionTest {
  private static final Variable Y = Variable.ordinal("y", "low", "unused", "mid", "high");
  private static final Variable G = Variable.nominal("g", "a", "b", "c");
  private static final Table COUNTS =
      Table.of(
          Column.ofLabels(Y, "low", "mid", "high", "low", "mid", "high"),
          Column.ofLabels(G, "a", "a", "a", "b", "b", "b"),
          Column.of(Variable.continuous("n"), 10, 20, 70, 30, 15, 5));

  @ParameterizedTest
  @ValueSource(strings = {"cumulative", "continuation-ratio", "adjacent-category"})
  void aSaturatedModelPredictsTheObservedShares(String family) {
    Regression fit =
        Regression.fit(
            COUNTS,
            ModelSpec.of("y ~ g")
                .with("family", family)
                .with("link", "cloglog")
                .with("parallel", false),
            "n");
    double[][] shares =
        fit.probabilities(Table.of(Column.ofLabels(Variable.nominal("g", "b", "a"), "a", "b")));
    assertThat(shares[0]).containsExactly(new double[] {0.1, 0, 0.2, 0.7}, within(1e-9));
    assertThat(shares[1]).containsExactly(new double[] {0.6, 0, 0.3, 0.1}, within(1e-9));
  }

  @Test
  void anUnseenLevelIsNamed() {
    Regression fit = Regression.fit(COUNTS, ModelSpec.of("y ~ g"), "n");
    assertThatThrownBy(() -> fit.probabilities(Table.of(Column.ofLabels(G, "c"))))
        .hasMessageContainingAll("row 1", "'g'", "'c'");
  }

  @Test
  void aStraightLineHasItsLeastSquaresFit() {
    Table table =
        Table.of(
            Column.of(Variable.continuous("x"), 1e6, 1e6 + 1, 1e6 + 2, 1e6 + 3, 5),
            Column.of(Variable.continuous("v"), 1, 3, 2, 6, Double.NaN));
    Regression fit = Regression.fit(table, ModelSpec.of("v ~ x"));
    double[] expected = {0.9 - 1.4e6, Math.sqrt(1.05), 1.4};
    for (int i = 0; i < expected.length; i++) {
      Regression.Coefficient found = fit.coefficients().get(i);
      assertThat(found.estimate()).isCloseTo(expected[i], within(1e-8 * found.standardError()));
    }
    assertThat(fit.coefficients().get(2).standardError())
        .isCloseTo(Math.sqrt(1.05 / 5), within(1e-9));
    assertThat(fit.quantiles(table, 0.5)[1]).isCloseTo(2.3, within(1e-9));
    assertThat(fit.notes()).singleElement().asString().startsWith("1 units were left out");
  }

  @ParameterizedTest
  @ValueSource(strings = {"logit", "probit", "cloglog", "loglog", "cauchit"})
  void separationIsNeverPassedOffAsAFit(String link) {
    Table table =
        Table.of(
            Column.ofLabels(Y, "low", "high", "high"),
            Column.ofLabels(G, "a", "a", "b"),
            Column.of(Variable.continuous("n"), 10, 20, 7));
    assertThatThrownBy(() -> Regression.fit(table, ModelSpec.of("y ~ g").with("link", link), "n"))
        .isInstanceOf(EstimationException.class)
        .hasMessageContainingAll("separated", "g=b");
  }

  @Test
  void aPerfectFitIsRefused() {
    Table table =
        Table.of(
            Column.of(Variable.continuous("x"), 1, 2, 3, 4),
            Column.of(Variable.continuous("v"), 2, 4, 6, 8));
    assertThatThrownBy(() -> Regression.fit(table, ModelSpec.of("v ~ x")))
        .isInstanceOf(EstimationException.class)
        .hasMessageContaining("exactly");
  }
}
