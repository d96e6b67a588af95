package io.fracimp.core;

/**
 * What one run gives to every stage: its seed, its threads, and where notes and progress go.
 * Thread-safe.
 */
public record Context(long seed, Workers workers, Notes notes, Progress progress) {
  /** Returns a context on all cores, with fresh notes and no progress listener. */
  public static Context of(long seed) {
    return new Context(seed, Workers.all(), new Notes(), Progress.none());
  }
}
