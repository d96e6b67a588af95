package io.fracimp.vector;

import io.fracimp.core.kernel.Arithmetic;
import java.util.Optional;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernel on vector lanes. It uses only exactly rounded lane arithmetic and sums in a fixed
 * order, because the API's own exponential and reductions change in their last bits once they are
 * compiled. No method takes or returns a vector, which JDK 17 would box.
 */
final class VectorArithmetic extends Arithmetic {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  /** log 2 in two parts; the first has 32 significant bits, so its whole multiples are exact. */
  private static final double LOG2_HIGH = 0x1.62e42feep-1;

  private static final double LOG2_LOW = 0x1.a39ef35793c76p-33;

  /** Adding this rounds a number to a whole one, which then stands in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  private static final long ROOT_HALF_BITS = Double.doubleToLongBits(Math.sqrt(0.5));

  /** Returns the kernel, unless the processor has too few lanes for it to pay. */
  static Optional<Arithmetic> ifFaster() {
    return LANES >= 4 ? Optional.of(new VectorArithmetic()) : Optional.empty();
  }

  /** eˣ = 2ᵏ eʳ with |r| ≤ ½ log 2, where thirteen Taylor terms reach full precision. */
  @Override
  public void exp(double[] values) {
    int i = 0;
    for (; i < SPECIES.loopBound(values.length); i += LANES) {
      DoubleVector x = DoubleVector.fromArray(SPECIES, values, i);
      if (!x.abs().lt(700).allTrue()) {
        expEach(values, i, i + LANES);
        continue;
      }
      DoubleVector rounded = x.mul(1 / (LOG2_HIGH + LOG2_LOW)).add(ROUNDER);
      DoubleVector k = rounded.sub(ROUNDER);
      DoubleVector r = x.sub(k.mul(LOG2_HIGH)).sub(k.mul(LOG2_LOW));
      DoubleVector series =
          r.mul(1.0 / 6227020800L)
              .add(1.0 / 479001600)
              .mul(r)
              .add(1.0 / 39916800)
              .mul(r)
              .add(1.0 / 3628800)
              .mul(r)
              .add(1.0 / 362880)
              .mul(r)
              .add(1.0 / 40320)
              .mul(r)
              .add(1.0 / 5040)
              .mul(r)
              .add(1.0 / 720)
              .mul(r)
              .add(1.0 / 120)
              .mul(r)
              .add(1.0 / 24)
              .mul(r)
              .add(1.0 / 6)
              .mul(r)
              .add(0.5)
              .mul(r)
              .add(1)
              .mul(r)
              .add(1);
      LongVector exponent = rounded.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52);
      series.reinterpretAsLongs().add(exponent).reinterpretAsDoubles().intoArray(values, i);
    }
    expEach(values, i, values.length);
  }

  /** log x = k log 2 + 2 artanh s, with x = 2ᵏ m, √½ ≤ m &lt; √2 and s = (m − 1)/(m + 1). */
  @Override
  public void log(double[] values) {
    int i = 0;
    for (; i < SPECIES.loopBound(values.length); i += LANES) {
      DoubleVector x = DoubleVector.fromArray(SPECIES, values, i);
      if (!x.compare(VectorOperators.GE, Double.MIN_NORMAL).allTrue()
          || !x.lt(Double.MAX_VALUE).allTrue()) {
        logEach(values, i, i + LANES);
        continue;
      }
      LongVector bits = x.reinterpretAsLongs();
      LongVector biased =
          bits.add((1023L << 52) - ROOT_HALF_BITS).lanewise(VectorOperators.LSHR, 52);
      DoubleVector m =
          bits.sub(biased.sub(1023).lanewise(VectorOperators.LSHL, 52)).reinterpretAsDoubles();
      DoubleVector k =
          biased
              .add(Double.doubleToRawLongBits(ROUNDER))
              .reinterpretAsDoubles()
              .sub(ROUNDER + 1023);
      DoubleVector s = m.sub(1).div(m.add(1));
      DoubleVector z = s.mul(s);
      DoubleVector series =
          z.mul(2.0 / 19)
              .add(2.0 / 17)
              .mul(z)
              .add(2.0 / 15)
              .mul(z)
              .add(2.0 / 13)
              .mul(z)
              .add(2.0 / 11)
              .mul(z)
              .add(2.0 / 9)
              .mul(z)
              .add(2.0 / 7)
              .mul(z)
              .add(2.0 / 5)
              .mul(z)
              .add(2.0 / 3)
              .mul(z)
              .add(2);
      series.mul(s).add(k.mul(LOG2_LOW)).add(k.mul(LOG2_HIGH)).intoArray(values, i);
    }
    logEach(values, i, values.length);
  }

  private static void expEach(double[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      values[i] = Math.exp(values[i]);
    }
  }

  private static void logEach(double[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      values[i] = Math.log(values[i]);
    }
  }

  @Override
  public double dot(double[] weights, double[] values, int offset, double centre) {
    DoubleVector sums = DoubleVector.zero(SPECIES);
    int i = 0;
    for (; i < SPECIES.loopBound(weights.length); i += LANES) {
      sums =
          sums.add(
              DoubleVector.fromArray(SPECIES, values, offset + i)
                  .sub(centre)
                  .mul(DoubleVector.fromArray(SPECIES, weights, i)));
    }
    double[] lanes = new double[LANES];
    sums.intoArray(lanes, 0);
    double sum = 0;
    for (double lane : lanes) {
      sum += lane;
    }
    for (; i < weights.length; i++) {
      sum += weights[i] * (values[offset + i] - centre);
    }
    return sum;
  }

  @Override
  public void addScaled(
      double[] target, double factor, double[] values, int offset, double centre) {
    int i = 0;
    for (; i < SPECIES.loopBound(target.length); i += LANES) {
      DoubleVector.fromArray(SPECIES, values, offset + i)
          .sub(centre)
          .mul(factor)
          .add(DoubleVector.fromArray(SPECIES, target, i))
          .intoArray(target, i);
    }
    for (; i < target.length; i++) {
      target[i] += factor * (values[offset + i] - centre);
    }
  }
}
