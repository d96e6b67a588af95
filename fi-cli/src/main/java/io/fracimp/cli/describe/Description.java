package io.fracimp.cli.describe;

import io.fracimp.cli.output.Figures;
import io.fracimp.cli.output.TextTable;
import io.fracimp.core.Column;
import io.fracimp.core.Variable;
import io.fracimp.io.text.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** What the {@code describe} command prints. */
public final class Description {
  private static final int SHOWN_PATTERNS = 12;
  private static final int SHOWN_LEVELS = 12;

  private Description() {}

  /** Returns the description of a file. */
  public static String of(String file, Sketch sketch) {
    TextTable table = new TextTable("llrrl");
    table.add("column", "type", "missing", "", "values");
    List<String> remarks = new ArrayList<>();
    for (Guess guess : sketch.columns()) {
      int missing = guess.column().missingCount();
      table.add(
          guess.name(),
          guess.variable().type().name().toLowerCase(Locale.ROOT),
          Figures.count(missing),
          missing == 0 ? "" : Figures.percent((double) missing / sketch.rows()),
          values(guess.column()));
      remark(guess, sketch, remarks);
    }
    sketch.unread().forEach((name, reason) -> remarks.add(name + " was not read: " + reason));
    StringBuilder text =
        new StringBuilder(
            Labels.printable(file)
                + ": "
                + Figures.count(sketch.rows())
                + " rows, "
                + (sketch.columns().size() + sketch.unread().size())
                + " columns. The types are guesses.\n\n"
                + table);
    if (!remarks.isEmpty()) {
      text.append("\nTo check\n");
      remarks.forEach(remark -> text.append("  ").append(Labels.printable(remark)).append('\n'));
    }
    return text + "\n" + patterns(sketch);
  }

  private static void remark(Guess guess, Sketch sketch, List<String> remarks) {
    if (!guess.codes().isEmpty()) {
      remarks.add(
          guess.name()
              + ": "
              + String.join(", ", guess.codes().stream().map(Labels::quote).toList())
              + (guess.codes().size() == 1
                  ? " looks like a missing code, and is"
                  : " look like missing codes, and are")
              + " counted as missing here.");
    }
    Sketch.Skip skip = sketch.skips().get(guess.name());
    if (skip != null) {
      remarks.add(
          guess.name()
              + " has values only where "
              + skip.filter()
              + " is "
              + String.join(" or ", skip.levels())
              + "; it is taken not to apply to "
              + Figures.count(skip.skippedRows())
              + " of its missing rows.");
    }
    if (guess.role() != Guess.Role.QUESTION && guess.role() != Guess.Role.REPLICATE) {
      remarks.add(guess.name() + " seems to be " + guess.role().description + ".");
    }
  }

  private static String values(Column column) {
    Variable variable = column.variable();
    if (!variable.isCategorical()) {
      var numbers =
          IntStream.range(0, column.size())
              .mapToDouble(column::value)
              .filter(Double::isFinite)
              .summaryStatistics();
      return numbers.getCount() == 0
          ? "none"
          : Figures.of(numbers.getMin())
              + " to "
              + Figures.of(numbers.getMax())
              + ", mean "
              + Figures.of(numbers.getAverage());
    }
    int[] counts = new int[variable.levels().size()];
    IntStream.range(0, column.size())
        .map(column::code)
        .filter(code -> code >= 0)
        .forEach(code -> counts[code]++);
    int shown = counts.length > SHOWN_LEVELS ? 3 : counts.length;
    List<String> levels = new ArrayList<>();
    for (int level = 0; level < shown; level++) {
      String label = variable.levels().get(level);
      levels.add(
          (label.length() > 40 ? label.substring(0, 37) + "..." : label)
              + " ("
              + counts[level]
              + ")");
    }
    return String.join(variable.type() == Variable.Type.ORDINAL ? " < " : ", ", levels)
        + (shown < counts.length
            ? " and " + Figures.count(counts.length - (long) shown) + " more"
            : "");
  }

  private static String patterns(Sketch sketch) {
    MissingPatterns found = MissingPatterns.of(sketch.answers());
    if (found.columns().isEmpty()) {
      return "No question has a missing value.\n";
    }
    TextTable table = new TextTable("rrl");
    table.add("rows", "", "missing");
    for (MissingPatterns.Pattern pattern :
        found.patterns().stream().limit(SHOWN_PATTERNS).toList()) {
      List<String> names =
          IntStream.range(0, found.columns().size())
              .filter(index -> pattern.marks().charAt(index) == MissingPatterns.MISSING)
              .mapToObj(index -> found.columns().get(index).name())
              .toList();
      table.add(
          Figures.count(pattern.rows()),
          Figures.percent((double) pattern.rows() / sketch.rows()),
          names.isEmpty() ? "(nothing)" : String.join(", ", names));
    }
    int others = found.patterns().size() - SHOWN_PATTERNS;
    return "Missing patterns: "
        + Figures.count(found.patterns().size())
        + " in all; "
        + Figures.count(found.incompleteRows())
        + " rows lack something\n"
        + table.toString().indent(2)
        + (others > 0 ? "  and " + Figures.count(others) + " rarer ones\n" : "");
  }
}
