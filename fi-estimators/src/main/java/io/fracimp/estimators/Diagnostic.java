package io.fracimp.estimators;

import java.util.List;

/** Figures or curves that a strategy offers to the reader, in a form that any output can show. */
public sealed interface Diagnostic {
  /** Returns the heading. */
  String title();

  /** A small table of numbers. */
  record Figures(String title, List<String> columns, List<Row> rows) implements Diagnostic {}

  /** A row of {@link Figures}, with one value per column. */
  record Row(String label, List<Double> values) {}

  /** Lines on common axes, such as chain traces or the distributions of propensities. */
  record Curves(String title, String xLabel, String yLabel, List<Curve> curves)
      implements Diagnostic {}

  /** One line of {@link Curves}. */
  record Curve(String label, List<Double> x, List<Double> y) {}
}
