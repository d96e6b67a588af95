package io.fracimp.estimators;

import io.fracimp.core.Variable;
import java.util.List;

/** What a strategy made. */
public interface Imputation {
  /** Returns the completed data: one set, or one per imputation. */
  List<CompletedData> datasets();

  /** Returns the variables that the rows fill in, added ones included. */
  List<Variable> filled();

  /** Returns the fitted models and their checks. It is called only when they are wanted. */
  default List<FitSummary> models() {
    return List.of();
  }

  /** Returns further figures and curves for the reader. It is called only when they are wanted. */
  default List<Diagnostic> diagnostics() {
    return List.of();
  }

  /** Returns an imputation with no models to report. */
  static Imputation of(List<CompletedData> datasets, List<Variable> filled) {
    return new Imputation() {
      @Override
      public List<CompletedData> datasets() {
        return datasets;
      }

      @Override
      public List<Variable> filled() {
        return filled;
      }
    };
  }
}
