package io.fracimp.estimators;

import java.util.List;

/**
 * Figures or curves that a strategy offers to the reader, in a form that any output can show.
 * Immutable. No kinds will be added to {@link Figures} and {@link Curves}.
 */
public sealed interface Diagnostic {
  /** Returns the heading. */
  String title();

  /** A small table of numbers. */
  record Figures(String title, List<String> columns, List<Row> rows) implements Diagnostic {
    /** Copies the lists. */
    public Figures {
      columns = List.copyOf(columns);
      rows = List.copyOf(rows);
    }
  }

  /** A row of {@link Figures}, with one value per column. */
  record Row(String label, List<Double> values) {
    /** Copies the list. */
    public Row {
      values = List.copyOf(values);
    }
  }

  /** Lines on common axes, such as chain traces or the distributions of propensities. */
  record Curves(String title, String xLabel, String yLabel, List<Curve> curves)
      implements Diagnostic {
    /** Copies the list. */
    public Curves {
      curves = List.copyOf(curves);
    }
  }

  /** One line of {@link Curves}. */
  record Curve(String label, List<Double> x, List<Double> y) {
    /** Copies the lists. */
    public Curve {
      x = List.copyOf(x);
      y = List.copyOf(y);
    }
  }
}
