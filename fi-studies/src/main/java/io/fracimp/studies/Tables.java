package io.fracimp.studies;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes rows as CSV or as aligned text. A figure that is undefined is left blank. */
public final class Tables {
  private record Field(String name, Function<Row, String> cell) {}

  private static final List<Field> LABELS =
      List.of(
          new Field("scenario", Row::scenario),
          new Field("n", row -> "" + row.n()),
          new Field("method", Row::method),
          new Field("parameter", Row::parameter),
          new Field("samples", row -> "" + row.samples()),
          new Field("failed", row -> "" + row.failed()));
  private static final Field DISTANCE =
      new Field("distance_from_print", row -> number(Printed.of(row).distance(row), 2));

  private Tables() {}

  /** Returns every figure, with its Monte Carlo standard error and its printed value. */
  public static String csv(List<Row> rows) {
    List<Field> fields = new ArrayList<>(List.of(new Field("study", Row::study)));
    fields.addAll(LABELS);
    fields.add(new Field("noted", row -> "" + row.noted()));
    fields.add(new Field("truth", row -> number(row.truth(), 6)));
    for (Figure figure : Figure.values()) {
      fields.add(new Field(figure.column(), row -> number(row.get(figure).value(), 5)));
      fields.add(new Field(figure.column() + "_mcse", row -> number(row.get(figure).error(), 3)));
    }
    for (Figure figure : Figure.values()) {
      if (Printed.ALL.values().stream().anyMatch(each -> each.figures().containsKey(figure))) {
        fields.add(new Field("printed_" + figure.column(), row -> printed(row, figure).orElse("")));
      }
    }
    fields.add(DISTANCE);
    fields.add(new Field("rows", row -> number(row.rows(), 5)));
    fields.add(new Field("first_failure", Row::firstFailure));
    return cells(fields, rows).stream()
        .map(line -> line.stream().map(Tables::quoted).collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }

  /** Returns the main figures and those that a paper prints, and why samples failed. */
  public static String text(List<Row> rows) {
    List<Figure> main =
        List.of(
            Figure.BIAS_PERCENT,
            Figure.MSE,
            Figure.VARIANCE_BIAS_PERCENT,
            Figure.COVERAGE,
            Figure.REJECTION_PERCENT);
    List<Field> fields = new ArrayList<>(LABELS);
    for (Figure figure : Figure.values()) {
      if (main.contains(figure) || rows.stream().anyMatch(r -> printed(r, figure).isPresent())) {
        fields.add(new Field(figure.column(), row -> beside(row, figure)));
      }
    }
    fields.add(DISTANCE);
    fields.removeIf(field -> rows.stream().map(field.cell()).allMatch(String::isEmpty));
    List<List<String>> lines = cells(fields, rows);
    int[] widths = new int[fields.size()];
    for (List<String> line : lines) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], line.get(i).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> line : lines) {
      StringBuilder padded = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        padded.append(line.get(i)).append(" ".repeat(widths[i] - line.get(i).length() + 2));
      }
      text.append(padded.toString().stripTrailing()).append('\n');
    }
    text.append("Each figure is: ours (Monte Carlo standard error) [printed].\n");
    rows.stream()
        .filter(row -> row.failed() > 0)
        .map(row -> row.method() + " failed: " + row.firstFailure() + "\n")
        .distinct()
        .forEach(text::append);
    return text.toString();
  }

  private static List<List<String>> cells(List<Field> fields, List<Row> rows) {
    return Stream.concat(
            Stream.of(fields.stream().map(Field::name).toList()),
            rows.stream().map(row -> fields.stream().map(f -> f.cell().apply(row)).toList()))
        .toList();
  }

  private static String beside(Row row, Figure figure) {
    Measured ours = row.get(figure);
    String error = Double.isFinite(ours.error()) ? " (" + number(ours.error(), 2) + ")" : "";
    return number(ours.value(), 3)
        + error
        + printed(row, figure).map(p -> " [" + p + "]").orElse("");
  }

  private static Optional<String> printed(Row row, Figure figure) {
    return Optional.ofNullable(Printed.of(row).figures().get(figure))
        .map(BigDecimal::toPlainString);
  }

  private static String number(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString()
        : "";
  }

  private static String quoted(String cell) {
    return cell.chars().anyMatch(c -> ",\"\r\n".indexOf(c) >= 0)
        ? '"' + cell.replace("\"", "\"\"") + '"'
        : cell;
  }
}
