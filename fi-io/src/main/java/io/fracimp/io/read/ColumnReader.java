package io.fracimp.io.read;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.io.Declaration;
import io.fracimp.io.text.Labels;
import java.util.HashSet;
import java.util.Set;

/** Turns one column's cells into a {@link Column}. */
abstract class ColumnReader {
  final Declaration declared;
  final Source source;
  final Values values = new Values();
  private final Set<String> missingKeys = new HashSet<>();

  ColumnReader(Declaration declared, Source source) {
    this.declared = declared;
    this.source = source;
    for (String code : declared.missing()) {
      missingKeys.add(Labels.key(code));
    }
  }

  /** Takes the next row's cell. */
  abstract void add(Cells cells, int cell);

  /** Returns the column, after the last row. */
  abstract Column finish(DecimalMarks marks);

  /** Returns whether a {@link Labels#key} is a declared or a usual missing code. */
  final boolean isMissing(String key) {
    return Labels.isMissing(key) || missingKeys.contains(key);
  }

  final InputException error(long line, String problem) {
    return new InputException(
        source.place(line) + ", column " + Labels.quote(declared.name()) + ": " + problem);
  }

  /** Returns the error for a cell that is no value. Near the top, it may be part of the header. */
  final InputException badCell(long line, String problem) {
    return error(
        line,
        problem + (line < 8 ? " ('first_data_row' under [input] skips further header rows)" : ""));
  }

  final InputException notANumber(long line, String text) {
    return badCell(
        line,
        Labels.quote(text)
            + " is not a finite number; correct it, list it under the variable's 'missing', or"
            + " declare the variable nominal or ordinal");
  }
}
