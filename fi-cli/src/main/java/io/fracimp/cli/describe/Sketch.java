package io.fracimp.cli.describe;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.io.DataFile;
import io.fracimp.io.Declaration;
import io.fracimp.io.read.Tally;
import io.fracimp.io.text.Labels;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A first look at a file that has no job yet.
 *
 * @param skips for each column that seems to be a follow-up question, its filter
 * @param unread the reason for each column that could not be read
 */
public record Sketch(
    int rows, List<Guess> columns, Map<String, Skip> skips, Map<String, String> unread) {
  private static final int MAX_CODE_WORDS = 10;
  private static final int MAX_FILTER_LEVELS = 8;

  /** A question that has answers only under some levels of another. */
  public record Skip(String filter, List<String> levels, int skippedRows) {}

  /** Reads a whole file, which was opened with these keys, and guesses at every column. */
  public static Sketch of(DataFile file, Options input) {
    List<Declaration> declarations = new ArrayList<>();
    Map<String, String> unread = new LinkedHashMap<>();
    for (Tally tally : Tally.of(file.path(), input)) {
      if (Collections.frequency(file.columns(), tally.column()) > 1) {
        unread.put(tally.column(), "several columns have this name");
      } else {
        declarations.add(declaration(tally));
      }
    }
    if (declarations.isEmpty()) {
      throw new InputException(file.path() + " has no column with a name of its own");
    }
    Map<String, List<String>> words = new LinkedHashMap<>();
    declarations.forEach(declaration -> words.put(declaration.name(), declaration.missing()));
    List<Column> read = new ArrayList<>();
    read(file, declarations, read, unread);
    if (read.isEmpty()) {
      throw new InputException(unread.getOrDefault(declarations.get(0).name(), ""));
    }
    List<Guess> guesses =
        read.stream()
            .map(column -> Guess.of(column, words.getOrDefault(column.name(), List.of())))
            .toList();
    return new Sketch(read.get(0).size(), guesses, skips(guesses), unread);
  }

  /** Reads what can be read, halving the list to find the columns that cannot. */
  private static void read(
      DataFile file, List<Declaration> wanted, List<Column> read, Map<String, String> unread) {
    try {
      read.addAll(file.readColumns(wanted).columns());
    } catch (InputException e) {
      if (wanted.size() == 1) {
        unread.put(wanted.get(0).name(), String.valueOf(e.getMessage()));
      } else {
        read(file, wanted.subList(0, wanted.size() / 2), read, unread);
        read(file, wanted.subList(wanted.size() / 2, wanted.size()), read, unread);
      }
    }
  }

  private static Declaration declaration(Tally tally) {
    List<String> words = List.copyOf(tally.textCounts().keySet());
    List<String> codes = words.stream().filter(MissingCodes::isWord).toList();
    long others =
        tally.texts()
            - codes.stream().mapToLong(code -> tally.textCounts().getOrDefault(code, 0L)).sum();
    // "5+" among 1 to 4 is an answer, where "none given" among them is not.
    boolean strays =
        words.size() <= MAX_CODE_WORDS
            && 4 * others < tally.numbers()
            && words.stream()
                .noneMatch(
                    word -> Labels.key(word).matches("[<>≤≥]=? ?\\d+|\\d+ ?(\\+|or more|-\\d+)"));
    return others == 0 || strays
        ? Declaration.of(Variable.continuous(tally.column()), words.toArray(String[]::new))
        : Declaration.of(Variable.nominal(tally.column()), codes.toArray(String[]::new));
  }

  /** Returns the columns that seem to be questions. */
  List<Guess> questions() {
    return columns.stream().filter(guess -> guess.role() == Guess.Role.QUESTION).toList();
  }

  /** Returns the questions' values, with the cells that seem to be skipped as not applicable. */
  List<Column> answers() {
    List<Column> answers = new ArrayList<>();
    for (Guess guess : questions()) {
      Skip skip = skips.get(guess.name());
      answers.add(
          skip == null
              ? guess.column()
              : Column.of(
                  guess.variable().onlyIf(skip.filter, skip.levels.toArray(String[]::new)),
                  rows,
                  guess.column()::value));
    }
    return answers.isEmpty() ? answers : Table.of(answers).columns();
  }

  private static Map<String, Skip> skips(List<Guess> guesses) {
    Map<String, Skip> skips = new LinkedHashMap<>();
    // A filter comes before its follow-up in a questionnaire, which also rules out circles.
    for (int later = 0; later < guesses.size(); later++) {
      Column question = guesses.get(later).column();
      if (guesses.get(later).role() != Guess.Role.QUESTION || question.missingCount() == 0) {
        continue;
      }
      Skip best = new Skip("", List.of(), 0);
      for (Guess filter : guesses.subList(0, later)) {
        if (filter.role() == Guess.Role.QUESTION
            && filter.variable().isCategorical()
            && filter.variable().levels().size() <= MAX_FILTER_LEVELS) {
          Skip skip = skip(question, filter.column(), skips.containsKey(filter.name()));
          best = skip.skippedRows > best.skippedRows ? skip : best;
        }
      }
      if (best.skippedRows >= 20 && 2 * best.skippedRows > question.missingCount()) {
        skips.put(question.name(), best);
      }
    }
    return skips;
  }

  private static Skip skip(Column question, Column filter, boolean filterIsSkipped) {
    Skip none = new Skip(filter.name(), List.of(), 0);
    List<String> levels = filter.variable().levels();
    int[] rows = new int[levels.size()];
    boolean[] answered = new boolean[levels.size()];
    for (int row = 0, open = levels.size(); row < filter.size() && open > 0; row++) {
      int level = filter.code(row);
      if (level < 0 && filterIsSkipped && !question.isMissing(row)) {
        return none; // The answer may stand where the filter does not apply.
      }
      if (level >= 0) {
        rows[level]++;
        if (!answered[level] && !question.isMissing(row)) {
          answered[level] = true;
          open--;
        }
      }
    }
    List<String> asked =
        IntStream.range(0, rows.length)
            .filter(level -> answered[level])
            .mapToObj(levels::get)
            .toList();
    int skipped =
        IntStream.range(0, rows.length).map(level -> answered[level] ? 0 : rows[level]).sum();
    return asked.isEmpty() ? none : new Skip(filter.name(), asked, skipped);
  }
}
