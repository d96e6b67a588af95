package io.fracimp.studies;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.math.RandomStream;
import io.fracimp.estimators.Estimate;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FigureTest {
  private static Estimate estimate(double value, double error, double pValue) {
    return new Estimate("t", value, error, value - error, value + error, 1e6, NaN, pValue, NaN);
  }

  @Test
  void figuresMatchArithmetic() {
    List<Estimate> all =
        List.of(
            estimate(1, 0.6, 0.01), estimate(2, 1, 0.2), estimate(3, 2, 0.3), estimate(6, 1, 0.9));
    Map.of(
            Figure.MEAN, 3.0,
            Figure.BIAS_PERCENT, 50.0,
            Figure.MSE, 4.5,
            Figure.RMSE, Math.sqrt(4.5),
            Figure.VARIANCE_BIAS_PERCENT, 100 * (1.59 / (14 / 3.0) - 1),
            Figure.COVERAGE, 50.0,
            Figure.SYMMETRIC_COVERAGE, 75.0,
            Figure.INTERVAL_LENGTH, 2.3,
            Figure.SYMMETRIC_LENGTH, 2.3 * 1.9599663568,
            Figure.REJECTION_PERCENT, 25.0)
        .forEach(
            (figure, expected) ->
                assertThat(figure.of(all, 2).value())
                    .as(figure.column())
                    .isCloseTo(expected, within(1e-9)));
  }

  @Test
  void errorsMatchThoseOfNormalEstimates() {
    int count = 20_000;
    RandomStream random = RandomStream.of(1, "figures");
    List<Estimate> all =
        Stream.generate(() -> estimate(10 + random.normal(), 1, NaN)).limit(count).toList();
    Map.of(
            Figure.BIAS_PERCENT,
            10.0,
            Figure.MSE,
            Math.sqrt(2),
            Figure.RMSE,
            Math.sqrt(0.5),
            Figure.VARIANCE_BIAS_PERCENT,
            100 * Math.sqrt(2),
            Figure.COVERAGE,
            100 * Math.sqrt(0.6827 * 0.3173))
        .forEach(
            (figure, spread) ->
                assertThat(figure.of(all, 10).error() * Math.sqrt(count) / spread)
                    .as(figure.column())
                    .isCloseTo(1, within(0.05)));
  }

  @Test
  void figuresWithoutTheirInputsAreUndefined() {
    List<Estimate> bare = List.of(estimate(1, NaN, NaN), estimate(2, NaN, NaN));
    for (Figure figure : Figure.values()) {
      assertThat(figure.of(List.of(), 1).value()).isNaN();
      assertThat(Double.isNaN(figure.of(bare, 0).value()))
          .as(figure.column())
          .isEqualTo(!List.of(Figure.MEAN, Figure.MSE, Figure.RMSE).contains(figure));
    }
  }

  @Test
  void distanceAllowsForBothErrorsAndRounding() {
    Map<Figure, Measured> figures = Map.of(Figure.BIAS_PERCENT, new Measured(-3, 0.4));
    Row row = new Row("s", "s", 1, "m", "p", 1, 600, 100, 0, 1, figures, "");
    Printed printed = new Printed(2000, Map.of(Figure.BIAS_PERCENT, new BigDecimal("2.0")));
    assertThat(printed.distance(row))
        .isCloseTo(1 / Math.sqrt(0.16 + 0.04 + 0.01 / 12), within(1e-12));
  }
}
