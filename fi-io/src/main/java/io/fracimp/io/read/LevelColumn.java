package io.fracimp.io.read;

import io.fracimp.core.Column;
import io.fracimp.core.Variable;
import io.fracimp.io.Declaration;
import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import io.fracimp.io.text.NumberText.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Reads a column whose levels are declared. */
final class LevelColumn extends ColumnReader {
  private static final double SEVERAL = -1;

  private final Variable variable;
  private final UnaryOperator<String> restore;
  private final Map<String, Double> exact = new HashMap<>();
  private final Map<String, Double> byKey = new HashMap<>();
  private final Map<Double, Double> byNumber = new HashMap<>();
  private final Map<String, Double> seen = new HashMap<>();

  LevelColumn(Declaration declared, Source source, UnaryOperator<String> restore) {
    super(declared, source);
    this.restore = restore;
    List<String> levels = declared.levels();
    this.variable =
        new Variable(declared.name(), declared.type().orElseThrow(), levels, declared.appliesIf());
    for (int level = 0; level < levels.size(); level++) {
      register(levels.get(level), (double) level);
    }
    for (String code : declared.missing()) {
      register(code, Double.NaN);
    }
  }

  private void register(String label, Double code) {
    exact.put(label, code);
    put(byKey, Labels.key(label), code);
    double number = NumberText.plain(label);
    if (!Double.isNaN(number)) {
      put(byNumber, number + 0.0, code);
    }
  }

  private static <K> void put(Map<K, Double> codes, K key, Double code) {
    codes.put(key, codes.getOrDefault(key, code).equals(code) ? code : SEVERAL);
  }

  @Override
  void add(Cells cells, int cell) {
    String text = cells.text(cell);
    Double code = seen.get(text);
    if (code == null) {
      code = code(restore.apply(text), cells.isNumber(cell), cells.line());
      seen.put(text, code);
    }
    values.add(code);
  }

  private Double code(String text, boolean stored, long line) {
    Double code = exact.get(exact.containsKey(text) ? text : Labels.trim(text));
    String key = Labels.key(text);
    code = code != null ? code : byKey.get(key);
    if (code == null && isMissing(key)) {
      return Double.NaN;
    }
    NumberText number = new NumberText();
    Kind kind = code == null ? number.read(text) : Kind.TEXT;
    if (kind != Kind.TEXT) {
      code = byNumber.get(number.value() + 0.0);
      if (!stored && (kind == Kind.POINT_OR_THOUSANDS || kind == Kind.COMMA_OR_THOUSANDS)) {
        Double other = byNumber.get(NumberText.asThousands(number.value()));
        code =
            other == null || other.equals(code)
                ? code
                : code == null ? other : Double.valueOf(SEVERAL);
      }
    }
    if (code == null || code == SEVERAL) {
      List<String> levels = variable.levels();
      throw error(
          line,
          Labels.quote(text)
              + (code == null
                  ? " is not one of the levels "
                  : " could be more than one of the levels ")
              + levels.subList(0, Math.min(20, levels.size()))
              + (levels.size() > 20 ? " and others" : "")
              + "; correct it, or add it to the variable's 'levels' or 'missing'"
              + (line < 8 ? " ('first_data_row' under [input] skips further header rows)" : ""));
    }
    return code;
  }

  @Override
  Column finish(DecimalMarks marks) {
    return Column.of(variable, values.size(), values::get);
  }
}
