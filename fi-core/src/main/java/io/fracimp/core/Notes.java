package io.fracimp.core;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The record of every intervention, as plain sentences that name the variable and say what was
 * done. Thread-safe; add notes outside parallel work so that their order is repeatable.
 */
public final class Notes {
  private final Set<String> notes = new LinkedHashSet<>();

  /** Creates an empty record. */
  public Notes() {}

  /** Adds a note, unless the same one is there. */
  public synchronized void add(String note) {
    notes.add(note);
  }

  /** Returns the notes in the order they were added. */
  public synchronized List<String> all() {
    return List.copyOf(notes);
  }
}
