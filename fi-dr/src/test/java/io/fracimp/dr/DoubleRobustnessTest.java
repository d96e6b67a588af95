package io.fracimp.dr;

import static org.assertj.core.api.Assertions.assertThat;

import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.estimators.Estimate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * One large sample from each design of Table 5.2. Its size puts the published bias under two wrong
 * models at about five standard errors or more, and an estimate counts as unbiased within three.
 */
class DoubleRobustnessTest {
  private static double error(Designs design, Table data, Options keys, int response, int outcome) {
    Estimate estimate =
        Panel.PIPELINE
            .run(design.job(data, keys, response == 1, outcome == 1))
            .estimate("a", design.term);
    return Math.abs(estimate.value() - design.truth) / estimate.standardError();
  }

  @ParameterizedTest
  @CsvSource({
    "UNIVARIATE, calibrated, 6000",
    "UNIVARIATE, weighted, 6000",
    "UNIVARIATE, covariate, 6000",
    "CAUSAL, calibrated, 3000",
    "CAUSAL, weighted, 3000",
    "CAUSAL, covariate, 3000",
    "DROPOUT, calibrated, 40000"
  })
  void biasVanishesWhenEitherModelIsRightAndStaysWhenBothAreWrong(
      Designs design, String method, int size) {
    Table data = design.sample(size, 1);
    Options keys = Options.of("method", method);
    assertThat(error(design, data, keys, 1, 0)).isLessThan(3);
    assertThat(error(design, data, keys, 0, 1)).isLessThan(3);
    assertThat(error(design, data, keys, 0, 0)).isGreaterThan(3);
  }

  @ParameterizedTest
  @CsvSource({"UNIVARIATE, 6000", "CAUSAL, 3000"})
  void weightingAloneNeedsItsResponseModel(Designs design, int size) {
    Table data = design.sample(size, 1);
    Options keys = Options.of("strategy", "ipw");
    assertThat(error(design, data, keys, 1, 0)).isLessThan(3);
    assertThat(error(design, data, keys, 0, 1)).isGreaterThan(3);
  }
}
