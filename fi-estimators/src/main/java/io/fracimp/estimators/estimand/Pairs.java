package io.fracimp.estimators.estimand;

import io.fracimp.core.math.Vectors;
import java.util.Arrays;

/**
 * The chances that two units drawn at random are concordant, discordant, or differ on each
 * variable.
 */
record Pairs(double concordant, double discordant, double untiedOnRows, double untiedOnColumns) {
  static Pairs of(double[][] table) {
    int columns = table[0].length;
    double[] above = new double[columns];
    double concordant = 0;
    double discordant = 0;
    for (double[] row : table) {
      double left = 0;
      double right = 0;
      for (int column = 0; column < columns; column++) {
        concordant += 2 * row[column] * left;
        left += above[column];
        discordant += 2 * row[columns - 1 - column] * right;
        right += above[columns - 1 - column];
      }
      Vectors.addScaled(above, 1, row);
    }
    return new Pairs(concordant, discordant, untied(rowMargin(table)), untied(above));
  }

  static double[] rowMargin(double[][] table) {
    return Arrays.stream(table).mapToDouble(Vectors::sum).toArray();
  }

  double difference() {
    return concordant - discordant;
  }

  private static double untied(double[] margin) {
    double untied = 0;
    double before = 0;
    for (double share : margin) {
      untied += 2 * share * before;
      before += share;
    }
    return untied;
  }
}
