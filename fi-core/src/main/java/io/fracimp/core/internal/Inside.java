package io.fracimp.core.internal;

import io.fracimp.core.Column;
import io.fracimp.core.Formula;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A way into a private part of an exported class, for Fracimp's own modules. The class grants it
 * while it is loaded, and so before it has any instance.
 */
public final class Inside<T, V> {
  /** A continuous column's own array, which must not be changed. */
  public static final Inside<Column, double[]> NUMBERS = new Inside<>();

  /** A formula's terms, each a product of factors. The intercept is not listed. */
  public static final Inside<Formula, List<List<Factor>>> TERMS = new Inside<>();

  /** The store for what is worked out from a block. */
  public static final Inside<UnitBlock, Memo> BLOCK_MEMO = new Inside<>();

  /** The store for what is worked out from some rows. */
  public static final Inside<Rows, Memo> ROWS_MEMO = new Inside<>();

  private volatile @Nullable Function<T, V> reader;

  /** Called once, by the owning class. */
  public void grant(Function<T, V> function) {
    reader = function;
  }

  /** Returns an object's part. */
  public V of(T owner) {
    return Objects.requireNonNull(reader).apply(owner);
  }
}
