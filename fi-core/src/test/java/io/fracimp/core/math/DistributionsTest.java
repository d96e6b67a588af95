package io.fracimp.core.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected values are from R's pnorm, qnorm, qt and pf. */
class DistributionsTest {
  @ParameterizedTest
  @CsvSource({
    "-37, 5.7255712225245771e-300",
    "-11.97, 2.5514313084582727e-33",
    "-8.03, 4.8736332981363249e-16",
    "-3.3, 0.00048342414238377744",
    "-1, 0.15865525393145705",
    "0.03, 0.51196647341411261",
    "2, 0.97724986805182079"
  })
  void normalCdf(double x, double p) {
    assertThat(Distributions.normalCdf(x) / p).isCloseTo(1, within(2e-16 * (8 + x * x)));
  }

  @ParameterizedTest
  @CsvSource({
    "-1000, -500007.82669481216",
    "-40, -804.6084420137538",
    "9, -1.1285884059538408e-19"
  })
  void normalLogCdf(double x, double logP) {
    assertThat(Distributions.normalLogCdf(x) / logP).isCloseTo(1, within(2e-14));
  }

  @ParameterizedTest
  @CsvSource({
    "1e-300, -37.047096299361201",
    "1e-20, -9.2623400897984052",
    "0.005, -2.5758293035488999",
    "0.3, -0.52440051270804067"
  })
  void normalQuantile(double p, double x) {
    assertThat(Distributions.normalQuantile(p)).isCloseTo(x, within(1e-13));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 12.706204736174694",
    "7.5, 2.3330396268649736",
    "999, 1.9623414611334493",
    "1000, 1.9623390808264076",
    "1e5, 1.9599877075346088"
  })
  void tQuantile(double degrees, double t) {
    assertThat(Distributions.tQuantile(0.975, degrees)).isCloseTo(t, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"2.5, 4, 886, 0.041189229510763453", "40, 1, 15, 1.363399127787553e-05"})
  void fUpperTail(double f, double numerator, double denominator, double p) {
    assertThat(Distributions.fUpperTail(f, numerator, denominator) / p).isCloseTo(1, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"3, 0.5", "40, 0.02", "127, 0.99", "1000000, 0.3"})
  void binomialHasItsMoments(long trials, double chance) {
    RandomStream random = RandomStream.of(1, "test");
    double variance = trials * chance * (1 - chance);
    double[] z =
        DoubleStream.generate(
                () -> (random.binomial(trials, chance) - trials * chance) / Math.sqrt(variance))
            .limit(20_000)
            .toArray();
    assertThat(Vectors.sum(z) / z.length).isCloseTo(0, within(4 / Math.sqrt(z.length)));
    assertThat(Vectors.dot(z, z) / z.length).isCloseTo(1, within(4 * Math.sqrt(3.5 / z.length)));
  }
}
