package io.fracimp.core;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The record of every intervention, as plain sentences that name the variable and say what was
 * done. Thread-safe; add notes outside parallel work so that their order is repeatable.
 */
public final class Notes {
  private final Set<String> notes;
  private final String prefix;

  /** Creates an empty record. */
  public Notes() {
    this(Collections.synchronizedSet(new LinkedHashSet<>()), "");
  }

  private Notes(Set<String> notes, String prefix) {
    this.notes = notes;
    this.prefix = prefix;
  }

  /** Returns a view that adds to this record with a subject, such as "For sex=Male", put first. */
  public Notes about(String subject) {
    return new Notes(notes, prefix + subject + ": ");
  }

  /** Adds a note, unless the same one is there. */
  public void add(String note) {
    notes.add(prefix + note);
  }

  /**
   * Adds the notes of repeated work once each, saying in how many of the repeats they arose unless
   * it was all.
   *
   * @param repeats what they are, such as "imputations"
   */
  public void addCounted(List<List<String>> each, String repeats) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    each.forEach(own -> own.forEach(note -> counts.merge(note, 1, Integer::sum)));
    counts.forEach(
        (note, count) ->
            (count == each.size()
                    ? this
                    : about("In " + count + " of " + each.size() + " " + repeats))
                .add(note));
  }

  /** Returns the notes in the order they were added. */
  public List<String> all() {
    return List.copyOf(notes);
  }
}
