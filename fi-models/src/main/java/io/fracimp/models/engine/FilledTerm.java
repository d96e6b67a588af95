package io.fracimp.models.engine;

import io.fracimp.core.rows.Rows;
import java.util.BitSet;

/**
 * A term that a filled-in variable enters. In most units that variable was observed, so the term is
 * the same in all their rows and is held once.
 *
 * @param byUnit the term in the units where it is constant, and nothing in the others
 * @param varies those others
 */
record FilledTerm(TermData byUnit, TermData byRow, BitSet varies) {
  static FilledTerm of(TermData byRow, Rows rows) {
    int units = rows.block().size();
    BitSet varies = new BitSet();
    for (int unit = 0; unit < units; unit++) {
      int first = rows.firstRow(unit);
      int end = rows.firstRow(unit + 1);
      int row = first + 1;
      while (row < end
          && byRow.column(row) == byRow.column(first)
          && byRow.value(row) == byRow.value(first)) {
        row++;
      }
      if (row < end) {
        varies.set(unit);
      }
    }
    return new FilledTerm(
        byRow.gather(
            units,
            unit ->
                varies.get(unit) || rows.firstRow(unit) == rows.firstRow(unit + 1)
                    ? -1
                    : rows.firstRow(unit)),
        byRow,
        varies);
  }
}
