package io.fracimp.models.engine;

import io.fracimp.core.rows.Rows;
import java.util.function.IntFunction;

/** Scores of single rows. */
public final class Scores {
  private Scores() {}

  /** Returns, for each direction, each row's score times it; zero for a row that has no site. */
  public static IntFunction<double[]> along(
      Structure model, double[] parameters, Rows rows, double[][] directions) {
    Evaluation evaluation = model.on(rows).evaluate(parameters, null);
    return direction -> {
      double[] perRow = new double[rows.size()];
      evaluation.sites().addToRows(evaluation.scoresAlong(directions[direction]), perRow);
      return perRow;
    };
  }
}
