package io.fracimp.dr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.math.Distributions;
import io.fracimp.core.math.Vectors;
import io.fracimp.estimators.ModelSummary;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Result;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares estimates with augmented IPW, worked out here from the reported coefficients alone. */
class AugmentedIdentityTest {
  private static final List<String> LEVELS = List.of("low", "mid", "high");

  enum Link {
    LOGIT(Designs::expit),
    PROBIT(Distributions::normalCdf),
    CLOGLOG(t -> 1 - Math.exp(-Math.exp(t))),
    LOGLOG(t -> Math.exp(-Math.exp(-t))),
    CAUCHIT(t -> 0.5 + Math.atan(t) / Math.PI);

    @SuppressWarnings("ImmutableEnumChecker")
    final DoubleUnaryOperator cdf;

    Link(DoubleUnaryOperator cdf) {
      this.cdf = cdf;
    }
  }

  enum Family {
    CUMULATIVE,
    CONTINUATION_RATIO,
    ADJACENT_CATEGORY;

    double[] probabilities(double first, double second) {
      double[] p =
          switch (this) {
            case CUMULATIVE -> new double[] {first, second - first, 1 - second};
            case CONTINUATION_RATIO ->
                new double[] {first, (1 - first) * second, (1 - first) * (1 - second)};
            case ADJACENT_CATEGORY -> new double[] {first / (1 - first), 1, (1 - second) / second};
          };
      return Vectors.scaled(p, 1 / Vectors.sum(p));
    }
  }

  @Property(tries = 15, seed = "1", shrinking = ShrinkingMode.OFF)
  void calibratedIsAugmentedForOneVariable(
      @ForAll long seed, @ForAll Family family, @ForAll Link link) {
    check(seed, 1, family, link, Options.none());
  }

  @Property(tries = 15, seed = "2", shrinking = ShrinkingMode.OFF)
  void calibratedIsAugmentedUnderDropout(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 4) int visits,
      @ForAll Family family,
      @ForAll Link link) {
    check(seed, visits, family, link, Options.none());
  }

  @Property(tries = 15, seed = "3")
  void weightedIsAugmentedForOneVariable(@ForAll Family family, @ForAll Link link) {
    check(3, 1, family, link, Options.of("method", "weighted"));
  }

  @Property(tries = 15, seed = "4")
  void covariateIsAugmentedForOneVariable(@ForAll Family family, @ForAll Link link) {
    Table data = Panel.of(400, 1, 4);
    Result result = run(data, 1, family, link, Options.of("method", "covariate"));
    // The identity holds until a weight is repaired; a repair moves it by the share repaired.
    double repaired = Panel.figure(result, "Doubly", "y1", "units repaired") / data.size();
    assertThat(Panel.values(result))
        .containsExactly(
            new Fitted(data, result, family, link).augmented(1), within(1e-8 + repaired));
  }

  @Test
  void theAugmentedMethodIsAugmentedIpwFromPlainFits() {
    check(5, 3, Family.CUMULATIVE, Link.PROBIT, Options.of("method", "augmented"));
  }

  @Test
  void protectingOneVisitLeavesTheOthersAsPlainFractionalImputation() {
    Options last = Options.of("protect", "y3");
    check(6, 3, Family.CUMULATIVE, Link.LOGIT, last);
    Table data = Panel.of(400, 3, 6);
    List<ModelSpec> models = Panel.models(3, Options.none());
    Analysis second = Analysis.of("proportions", "y2");
    Options plain = Options.of("strategy", "fractional");
    assertThat(Panel.values(Panel.PIPELINE.run(Panel.job(data, last, models).analysis(second))))
        .containsExactly(
            Panel.values(Panel.PIPELINE.run(Panel.job(data, plain, models).analysis(second))),
            within(1e-8));
  }

  @Test
  void theNaiveConstraintDropsTheTermsForEarlierDropout() {
    Table data = Panel.of(400, 2, 7);
    Result result = run(data, 2, Family.CUMULATIVE, Link.LOGIT, Options.of("constraint", "naive"));
    Fitted fitted = new Fitted(data, result, Family.CUMULATIVE, Link.LOGIT);
    double total = 0;
    for (int row = 0; row < data.size(); row++) {
      if (!data.column("y2").isMissing(row)) {
        int before = data.column("y1").code(row);
        double odds = 1 / (fitted.staying(row, 1, 0) * fitted.staying(row, 2, before)) - 1;
        double residual =
            (data.column("y2").code(row) == 0 ? 1 : 0) - fitted.next(row, 2, before)[0];
        total += data.column("w").value(row) * odds * residual;
      }
    }
    assertThat(total).isCloseTo(0, within(1e-6));
    assertThat(Math.abs(Panel.values(result)[0] - fitted.augmented(2)[0])).isGreaterThan(1e-5);
    assertThat(result.notes()).anyMatch(note -> note.contains("not proven"));
  }

  /** When both models are saturated, every method must also give the IPW estimate and error. */
  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "weighted", "covariate"})
  void familiesWithoutCutPointsMeetTheConstraint(String method) {
    Table data = Panel.of(400, 1, 8);
    Analysis shares = Analysis.of("proportions", "y1");
    for (String family : List.of("stereotype", "multinomial")) {
      Options keys = Options.of("method", method).with("response", "~ x + g + I(x^2)");
      Result result =
          Panel.PIPELINE.run(
              Panel.job(data, keys, Panel.models(1, Options.of("family", family)))
                  .analysis(shares));
      assertThat(Panel.figure(result, "Doubly", "y1", "constraint residual")).isLessThan(1e-10);
      assertThat(result.notes()).isEmpty();
    }
    Options byGroup = Options.of("response", "~ g");
    ModelSpec saturated = ModelSpec.of("y1 ~ g").with("family", "multinomial");
    Result robust =
        Panel.PIPELINE.run(
            Panel.job(data, byGroup.with("method", method), List.of(saturated)).analysis(shares));
    Result weighted =
        Panel.PIPELINE.run(
            Panel.job(data, byGroup.with("strategy", "ipw"), List.of()).analysis(shares));
    assertThat(Panel.values(robust)).containsExactly(Panel.values(weighted), within(1e-8));
    assertThat(Panel.errors(robust)).containsExactly(Panel.errors(weighted), within(1e-8));
  }

  private static void check(long seed, int visits, Family family, Link link, Options keys) {
    Table data = Panel.of(400, visits, seed);
    Result result = run(data, visits, family, link, keys);
    assertThat(Panel.values(result))
        .containsExactly(new Fitted(data, result, family, link).augmented(visits), within(1e-8));
  }

  private static Result run(Table data, int visits, Family family, Link link, Options keys) {
    Options model = Options.of("family", key(family)).with("link", key(link));
    return Panel.PIPELINE.run(
        Panel.job(data, keys, Panel.models(visits, model))
            .analysis(Analysis.of("proportions", "y" + visits)));
  }

  private static String key(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private record Fitted(Table data, List<ModelSummary> models, Family family, Link link) {
    Fitted(Table data, Result result, Family family, Link link) {
      this(data, result.models().stream().map(fit -> fit.models().get(0)).toList(), family, link);
    }

    Map<String, Double> coefficients(String start) {
      return models.stream()
          .filter(model -> model.formula().startsWith(start))
          .findFirst()
          .orElseThrow()
          .coefficients();
    }

    double predictor(Map<String, Double> slopes, int row, int visit, int before) {
      return slopes.get("x") * data.column("x").value(row)
          + slopes.get("g=b") * data.column("g").value(row)
          + slopes.getOrDefault("y" + (visit - 1) + "=" + LEVELS.get(before), 0.0);
    }

    double staying(int row, int visit, int before) {
      Map<String, Double> slopes = coefficients("`(y" + visit + " observed)`");
      return Designs.expit(predictor(slopes, row, visit, before) - slopes.get("no|yes"));
    }

    double[] next(int row, int visit, int before) {
      Map<String, Double> slopes = coefficients("y" + visit + " ~");
      double odds = 1 / staying(row, visit, before) - 1;
      double[] chances =
          List.of("low|mid", "mid|high").stream()
              .mapToDouble(
                  cut ->
                      slopes.get(cut)
                          - predictor(slopes, row, visit, before)
                          - slopes.getOrDefault(cut + "/(odds)", 0.0) * odds)
              .map(link.cdf)
              .toArray();
      return family.probabilities(chances[0], chances[1]);
    }

    /** Returns the last visit's distribution, given the level at the visit {@code known}. */
    double[] expected(int row, int known, int level, int last) {
      double[] shares = new double[3];
      if (known == last) {
        shares[level] = 1;
        return shares;
      }
      double[] next = next(row, known + 1, level);
      for (int j = 0; j < 3; j++) {
        Vectors.addScaled(shares, next[j], expected(row, known + 1, j, last));
      }
      return shares;
    }

    /** Returns the mean of E₀ + Σ (r_l / π_l)(E_l − E_{l−1}). */
    double[] augmented(int last) {
      double[] totals = new double[3];
      double weight = 0;
      for (int row = 0; row < data.size(); row++) {
        double inverse = data.column("w").value(row);
        weight += inverse;
        Vectors.addScaled(totals, inverse, expected(row, 0, 0, last));
        int before = 0;
        for (int visit = 1; visit <= last && !data.column("y" + visit).isMissing(row); visit++) {
          int level = data.column("y" + visit).code(row);
          inverse /= staying(row, visit, before);
          Vectors.addScaled(totals, inverse, expected(row, visit, level, last));
          Vectors.addScaled(totals, -inverse, expected(row, visit - 1, before, last));
          before = level;
        }
      }
      return Vectors.scaled(totals, 1 / weight);
    }
  }
}
