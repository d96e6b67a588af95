package io.fracimp.io;

import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** What a column holds before it has a type. Blanks and the usual missing codes are not counted. */
public final class Tally {
  private static final int MAX_LISTED = 200;

  private final String column;
  private final NumberText number = new NumberText();
  private final Map<String, Long> listed = new TreeMap<>();
  private long numbers;
  private long texts;

  Tally(String column) {
    this.column = column;
  }

  void add(String text) {
    if (number.read(text) != NumberText.Kind.TEXT) {
      numbers++;
    } else if (!Labels.isMissing(Labels.key(text))) {
      texts++;
      String label = Labels.trim(text);
      if (listed.size() < MAX_LISTED || listed.containsKey(label)) {
        listed.merge(label, 1L, Long::sum);
      }
    }
  }

  /** Returns the column's name. */
  public String column() {
    return column;
  }

  /** Returns how many cells are numbers. */
  public long numbers() {
    return numbers;
  }

  /** Returns how many cells are other texts. */
  public long texts() {
    return texts;
  }

  /** Returns how often each of the first 200 distinct texts occurs. */
  public Map<String, Long> textCounts() {
    return Collections.unmodifiableMap(listed);
  }
}
