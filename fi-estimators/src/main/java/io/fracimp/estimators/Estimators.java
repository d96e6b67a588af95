package io.fracimp.estimators;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.Variable;
import io.fracimp.estimators.estimand.CrossTable;
import io.fracimp.estimators.estimand.Equations;
import io.fracimp.estimators.estimand.TableSolution;
import java.io.Serializable;
import java.util.List;

/**
 * Makes estimators from a function of the table, or from an estimating function. Both may be
 * lambdas. They are called from many threads.
 */
public final class Estimators {
  private Estimators() {}

  /** A smooth function of cell proportions. */
  @FunctionalInterface
  public interface TableFunction extends Serializable {
    /**
     * Returns one value per term, given the proportions by the first variable's level and then the
     * second's.
     */
    double[] apply(double[][] proportions);
  }

  /**
   * A smooth function U of a row and the parameters, whose weighted total is zero at the estimate.
   */
  @FunctionalInterface
  public interface EstimatingFunction extends Serializable {
    /** Returns one value per parameter, given the row's {@link Column#value} of each variable. */
    double[] apply(double[] row, double[] parameters);
  }

  /**
   * Returns the estimator of a function of the table of one or two categorical variables. With one,
   * the table has one column.
   */
  public static Estimator ofTable(
      List<Variable> variables, List<Term> terms, TableFunction function) {
    CrossTable table = CrossTable.of(variables);
    List<Term> copy = List.copyOf(terms);
    return new Estimator(
        table.names(), (rows, notes) -> TableSolution.of(table, copy, function, rows, notes));
  }

  /**
   * Returns the estimator that solves weighted estimating equations, by Newton's method from {@code
   * start}.
   */
  public static Estimator ofEquations(
      List<String> variables, List<Term> terms, double[] start, EstimatingFunction function) {
    if (start.length != terms.size()) {
      throw new InputException(
          "there are " + terms.size() + " terms but " + start.length + " starting values");
    }
    Equations equations = new Equations(List.copyOf(variables), function);
    List<Term> copy = List.copyOf(terms);
    double[] from = start.clone();
    return new Estimator(variables, (rows, notes) -> equations.solution(copy, from, rows));
  }
}
