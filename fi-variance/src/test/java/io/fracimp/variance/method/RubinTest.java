package io.fracimp.variance.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.estimators.Confidence;
import io.fracimp.estimators.Estimate;
import io.fracimp.estimators.Term;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class RubinTest {
  private static final Term TERM = Term.named("b").testedAgainst(0);

  /** r/make-pooled.R made the answers. */
  @ParameterizedTest
  @CsvFileSource(resources = "/r/pooled.csv", delimiter = ';')
  void matchesMicePool(String line) {
    double[] numbers =
        Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
    Estimate pooled = pooled(numbers[0], Arrays.copyOfRange(numbers, 8, numbers.length));
    assertThat(
            new double[] {
              pooled.value(),
              pooled.standardError(),
              pooled.degreesOfFreedom(),
              pooled.missingInformation(),
              pooled.lower(),
              pooled.upper(),
              pooled.pValue()
            })
        .containsExactly(Arrays.copyOfRange(numbers, 1, 8), within(1e-9));
  }

  @Test
  void equalImputationsLoseNothing() {
    Estimate pooled = pooled(97, 0.1, 0.5, 0.1, 0.5, 0.1, 0.5);
    assertThat(pooled.value()).isEqualTo(0.1);
    assertThat(pooled.standardError()).isEqualTo(0.5);
    assertThat(pooled.missingInformation()).isZero();
    assertThat(pooled.degreesOfFreedom()).isCloseTo(97 * 0.98, within(1e-9));
  }

  @Test
  void aCensusHasOnlyTheVarianceBetweenImputations() {
    Estimate pooled = pooled(50, 1, 0, 2, 0, 3, 0);
    assertThat(pooled.standardError()).isCloseTo(Math.sqrt(4.0 / 3), within(1e-12));
    assertThat(pooled.degreesOfFreedom()).isEqualTo(2);
  }

  private static Estimate pooled(double degrees, double... pairs) {
    Confidence confidence = Confidence.of(0.95, degrees);
    return Rubin.pooled(
        TERM,
        IntStream.range(0, pairs.length / 2)
            .mapToObj(i -> confidence.estimate(TERM, pairs[2 * i], pairs[2 * i + 1]))
            .toList(),
        0.95);
  }
}
