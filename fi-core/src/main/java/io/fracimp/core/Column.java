package io.fracimp.core;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A variable's values. Immutable.
 *
 * <p>Any cell reads as a double: the number, or the level's position from zero; NaN where it is
 * missing; and {@link #NOT_APPLICABLE} where the question does not apply. So a cell has a value
 * just when it is finite.
 */
public final class Column implements Serializable {
  /** The value of a cell to which the question does not apply. */
  public static final double NOT_APPLICABLE = Double.NEGATIVE_INFINITY;

  /** The code of a missing cell. */
  public static final int MISSING_CODE = -1;

  /** The code of a cell to which the question does not apply. */
  public static final int NOT_APPLICABLE_CODE = -2;

  private static final long serialVersionUID = 1L;

  private final Variable variable;
  private final boolean coded;
  private final int[] codes;
  private final double[] numbers;

  private Column(Variable variable, int[] codes, double[] numbers) {
    this.variable = variable;
    this.coded = variable.isCategorical();
    this.codes = codes;
    this.numbers = numbers;
  }

  /** Returns a column of numbers or level positions, with NaN for missing. */
  public static Column of(Variable variable, double... values) {
    return of(variable, values.length, row -> values[row]);
  }

  /** Returns a column whose cells come from a function of the row, called once per row in order. */
  public static Column of(Variable variable, int size, IntToDoubleFunction cell) {
    boolean coded = variable.isCategorical();
    int levels = variable.levels().size();
    int[] codes = new int[coded ? size : 0];
    double[] numbers = new double[coded ? 0 : size];
    for (int row = 0; row < size; row++) {
      double value = cell.applyAsDouble(row);
      if (value == Double.POSITIVE_INFINITY
          || (coded
              && Double.isFinite(value)
              && (value < 0 || value >= levels || value != (int) value))) {
        throw new InputException(
            "row "
                + (row + 1)
                + ", column '"
                + variable.name()
                + "': "
                + value
                + " is not "
                + (coded ? "the position of a level, counted from 0" : "a finite number"));
      }
      if (coded) {
        codes[row] =
            Double.isNaN(value) ? MISSING_CODE : value < 0 ? NOT_APPLICABLE_CODE : (int) value;
      } else {
        numbers[row] = value;
      }
    }
    return new Column(variable, codes, numbers);
  }

  /** Returns a categorical column from labels, with null for missing. */
  public static Column ofLabels(Variable variable, @Nullable String... labels) {
    Map<String, Integer> positions = new HashMap<>();
    return of(
        variable,
        labels.length,
        row -> {
          String label = labels[row];
          return label == null ? Double.NaN : positions.computeIfAbsent(label, variable::code);
        });
  }

  /** Returns what the column means. */
  public Variable variable() {
    return variable;
  }

  /** Returns the variable's name. */
  public String name() {
    return variable.name();
  }

  /** Returns the number of cells. */
  public int size() {
    return coded ? codes.length : numbers.length;
  }

  /** Returns a cell as a number, a level's position, NaN or {@link #NOT_APPLICABLE}. */
  public double value(int row) {
    if (!coded) {
      return numbers[row];
    }
    int code = codes[row];
    return code >= 0 ? code : code == MISSING_CODE ? Double.NaN : NOT_APPLICABLE;
  }

  /** Returns a categorical cell's level position, or one of the two negative codes. */
  public int code(int row) {
    return codes[row];
  }

  /** Returns whether a cell is missing. A cell that does not apply is not. */
  public boolean isMissing(int row) {
    return coded ? codes[row] == MISSING_CODE : Double.isNaN(numbers[row]);
  }

  /** Returns the number of missing cells. */
  public int missingCount() {
    int count = 0;
    for (int row = size() - 1; row >= 0; row--) {
      count += isMissing(row) ? 1 : 0;
    }
    return count;
  }
}
