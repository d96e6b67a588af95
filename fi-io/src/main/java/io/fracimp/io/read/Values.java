package io.fracimp.io.read;

import java.util.ArrayList;
import java.util.List;

/** A growing series of numbers, in chunks so that growing never copies it. */
final class Values {
  private static final int SHIFT = 10;
  private static final int MASK = (1 << SHIFT) - 1;

  private final List<double[]> chunks = new ArrayList<>();
  private double[] last = new double[0];
  private int size;

  void add(double value) {
    if ((size & MASK) == 0) {
      last = new double[MASK + 1];
      chunks.add(last);
    }
    last[size++ & MASK] = value;
  }

  double get(int index) {
    return chunks.get(index >> SHIFT)[index & MASK];
  }

  void clear() {
    chunks.clear();
    size = 0;
  }

  int size() {
    return size;
  }
}
