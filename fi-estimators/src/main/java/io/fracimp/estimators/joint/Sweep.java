package io.fracimp.estimators.joint;

import io.fracimp.core.math.Vectors;
import java.util.Arrays;

/** Beaton's sweep operator on a symmetric, row-major matrix. */
final class Sweep {
  private Sweep() {}

  /**
   * Returns the inverse of a positive definite matrix, which is minus the matrix swept on every
   * column.
   */
  static double[] inverse(double[] matrix, int size) {
    double[] swept = matrix.clone();
    for (int k = 0; k < size; k++) {
      double pivot = swept[k * size + k];
      double[] column = Arrays.copyOfRange(swept, k * size, (k + 1) * size);
      for (int i = 0; i < size; i++) {
        double slope = column[i] / pivot;
        for (int j = 0; j < size; j++) {
          swept[i * size + j] -= slope * column[j];
        }
      }
      for (int i = 0; i < size; i++) {
        swept[i * size + k] = column[i] / pivot;
        swept[k * size + i] = column[i] / pivot;
      }
      swept[k * size + k] = -1 / pivot;
    }
    return Vectors.scaled(swept, -1);
  }
}
