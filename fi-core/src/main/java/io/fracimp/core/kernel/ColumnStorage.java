package io.fracimp.core.kernel;

import io.fracimp.core.Column;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lets the engine read a continuous column in place, which {@link Column} does not export. */
public final class ColumnStorage {
  private static volatile @Nullable Function<Column, double[]> opener;

  private ColumnStorage() {}

  /** Called once, by {@link Column}. */
  public static void openWith(Function<Column, double[]> function) {
    opener = function;
  }

  /** Returns the column's own array, which must not be changed. */
  public static double[] numbers(Column column) {
    return Objects.requireNonNull(opener).apply(column);
  }
}
