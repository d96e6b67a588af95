package io.fracimp.core;

/** Hears how far long work has come. Calls come from any thread, one at a time. */
@FunctionalInterface
public interface Progress {
  /**
   * Reports that {@code done} of {@code total} steps of a task are finished; a total of -1 is
   * unknown.
   */
  void update(String task, long done, long total);

  /** Returns a listener that ignores everything. */
  static Progress none() {
    return (task, done, total) -> {};
  }
}
