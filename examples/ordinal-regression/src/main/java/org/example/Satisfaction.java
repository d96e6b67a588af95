package org.example;

import io.fracimp.core.Column;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.models.ModelSpec;
import io.fracimp.models.Regression;
import java.util.Arrays;

/** Fits a proportional odds model to counts held in arrays, and predicts from it. */
public final class Satisfaction {
  private Satisfaction() {}

  static Regression fit() {
    Variable rating = Variable.ordinal("rating", "low", "middle", "high");
    Table table =
        Table.of(
            Column.ofLabels(rating, "low", "middle", "high", "low", "middle", "high"),
            Column.of(Variable.continuous("wait"), 5, 5, 5, 20, 20, 20),
            Column.of(Variable.continuous("people"), 20, 30, 50, 50, 30, 20));
    return Regression.fit(table, ModelSpec.of("rating ~ wait"), "people");
  }

  static double[] chancesAfter(double minutes) {
    return fit().probabilities(Table.of(Column.of(Variable.continuous("wait"), minutes)))[0];
  }

  public static void main(String[] args) {
    fit().coefficients().forEach(System.out::println);
    System.out.println("After ten minutes: " + Arrays.toString(chancesAfter(10)));
  }
}
