package io.fracimp.variance.method;

import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A matrix of signs with orthogonal columns, the first all plus: Paley's matrix for a prime,
 * doubled any number of times as Sylvester does.
 *
 * @param squares the quadratic residues of the prime {@code base - 1}
 */
record Hadamard(int order, int base, BitSet squares) {
  /** Returns the smallest such matrix whose order is a multiple of four above {@code columns}. */
  static Hadamard above(int columns) {
    for (int order = 4 * (columns / 4 + 1); ; order += 4) {
      for (int base = order; base % 4 == 0; base /= 2) {
        int prime = base - 1;
        if (java.math.BigInteger.valueOf(prime).isProbablePrime(50)) {
          BitSet squares = new BitSet();
          IntStream.range(1, prime).forEach(i -> squares.set((int) ((long) i * i % prime)));
          return new Hadamard(order, base, squares);
        }
      }
    }
  }

  int sign(int row, int column) {
    int i = row % base;
    int j = column % base;
    boolean paley = i == 0 || j == 0 || squares.get(Math.floorMod(i - j, base - 1));
    boolean sylvester = Integer.bitCount((row / base) & (column / base)) % 2 == 0;
    return paley == sylvester ? 1 : -1;
  }
}
