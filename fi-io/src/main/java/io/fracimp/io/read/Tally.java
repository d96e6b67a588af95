package io.fracimp.io.read;

import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.io.text.FileErrors;
import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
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

  private Tally(String column) {
    this.column = column;
  }

  /** Counts the numbers and the texts in every column, in one pass that no value can fail. */
  public static List<Tally> of(Path file, Options input) {
    Notes unused = new Notes(); // Reading the file makes the same notes.
    try {
      Source source = Source.of(file, input, unused);
      Header header = Header.of(source, input, unused);
      List<Tally> tallies = header.names().stream().map(Tally::new).toList();
      try (DataRows rows = new DataRows(source, header, input, unused)) {
        for (Cells cells = rows.next(); cells != null; cells = rows.next()) {
          for (int cell = 0; cell < tallies.size(); cell++) {
            tallies.get(cell).add(cells.text(cell));
          }
        }
      }
      return tallies;
    } catch (IOException e) {
      throw FileErrors.cannot("read", file, e);
    }
  }

  private void add(String text) {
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
