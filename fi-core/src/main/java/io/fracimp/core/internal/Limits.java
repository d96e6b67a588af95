package io.fracimp.core.internal;

/** Sizes that several modules share. They are not exported, since callers would compile them in. */
public final class Limits {
  /** The number of units in every block but the last. */
  public static final int BLOCK_UNITS = 512;

  /** The most replicates that a job may have. */
  public static final int REPLICATES = 10_000;

  private Limits() {}
}
