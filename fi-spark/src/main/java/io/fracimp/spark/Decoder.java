package io.fracimp.spark;

import io.fracimp.core.InputException;
import io.fracimp.core.Variable;
import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the cells of one of a Dataset's columns into what {@link Column#value} gives. Immutable.
 */
final class Decoder implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final double SEVERAL = -1;
  private static final double LARGEST_EXACT = 0x1p53;

  final Variable variable;
  final int position;
  private final Map<String, Double> exact = new HashMap<>();
  private final Map<String, Double> byKey = new HashMap<>();
  private final Map<Double, Double> byNumber = new HashMap<>();

  Decoder(Variable variable, List<String> missing, int position) {
    this.variable = variable;
    this.position = position;
    for (int level = 0; level < variable.levels().size(); level++) {
      register(variable.levels().get(level), level);
    }
    missing.forEach(code -> register(code, Double.NaN));
  }

  private void register(String label, double code) {
    exact.put(label, code);
    byKey.merge(Labels.key(label), code, Decoder::agreed);
    double number = NumberText.plain(label);
    if (!Double.isNaN(number)) {
      byNumber.merge(number + 0.0, code, Decoder::agreed);
    }
  }

  private static Double agreed(Double first, Double second) {
    return first.equals(second) ? first : Double.valueOf(SEVERAL);
  }

  /** Returns a cell as the label that it would have in a file. */
  static String text(@Nullable Object cell) {
    if (cell instanceof Double || cell instanceof Float) {
      return NumberText.write(number((Number) cell));
    }
    if (cell instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().toPlainString();
    }
    return cell == null ? "" : Labels.trim(cell.toString());
  }

  private static double number(Number cell) {
    return cell instanceof Float ? Double.parseDouble(cell.toString()) : cell.doubleValue();
  }

  /** Returns whether a {@link #text} is a declared or a usual missing code. */
  boolean isMissing(String text) {
    Double code = code(text);
    return code != null && code.isNaN();
  }

  /** Returns this column's value in the row of a unit. */
  double decode(Unit unit) {
    Object cell = unit.cells[position];
    if (cell == null) {
      return Double.NaN;
    }
    if (variable.isCategorical()) {
      return level(text(cell), unit);
    }
    double value = cell instanceof Number number ? number(number) : NumberText.plain(text(cell));
    if (Double.isFinite(value)) {
      if (Math.abs(value) >= LARGEST_EXACT
          && !(cell instanceof Double)
          && text(cell).matches("-?[0-9]+")) {
        throw error(
            unit,
            Labels.quote(text(cell))
                + " has too many digits to be held as a number; if it is an identifier, declare the"
                + " variable nominal");
      }
      return byNumber.containsKey(value + 0.0) ? Double.NaN : value;
    }
    if (isMissing(text(cell))) {
      return Double.NaN;
    }
    throw error(
        unit,
        Labels.quote(text(cell))
            + " is not a finite number with a decimal point and no grouping; correct it, list it"
            + " under the variable's 'missing', or declare the variable nominal or ordinal");
  }

  private double level(String text, Unit unit) {
    Double code = code(text);
    if (code == null || code == SEVERAL) {
      List<String> levels = variable.levels();
      throw error(
          unit,
          Labels.quote(text)
              + (code == null
                  ? " is not one of the levels "
                  : " could be more than one of the levels ")
              + levels.subList(0, Math.min(20, levels.size()))
              + (levels.size() > 20 ? " and others" : "")
              + "; correct it, or add it to the variable's 'levels' or 'missing'");
    }
    return code;
  }

  private @Nullable Double code(String text) {
    Double code = exact.get(text);
    if (code != null) {
      return code;
    }
    String key = Labels.key(text);
    code = byKey.get(key);
    if (code == null && Labels.isMissing(key)) {
      return Double.NaN;
    }
    return code != null ? code : byNumber.get(NumberText.plain(text) + 0.0);
  }

  InputException error(Unit unit, String problem) {
    return new InputException(
        Unit.place(unit.number) + ", column " + Labels.quote(variable.name()) + ": " + problem);
  }
}
