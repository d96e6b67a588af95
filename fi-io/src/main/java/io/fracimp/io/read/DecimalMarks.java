package io.fracimp.io.read;

import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.io.text.NumberText;
import io.fracimp.io.text.NumberText.Kind;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** What a whole file says of its decimal mark, for columns whose own values leave it open. */
public final class DecimalMarks {
  private final Source source;
  private final List<Cells> sample;
  private final Notes notes;
  private final char given;
  private final Set<Kind> seen = EnumSet.noneOf(Kind.class);
  private boolean sampled;

  DecimalMarks(Source source, Header header, Options options, Notes notes) {
    this.source = source;
    this.sample = header.sample();
    this.notes = notes;
    this.given = options.has("decimal") ? options.choice("decimal", ".", ",").charAt(0) : 0;
  }

  /** Returns the mark that the job sets, or 0. */
  char given() {
    return given;
  }

  Notes notes() {
    return notes;
  }

  void saw(Kind kind) {
    seen.add(kind);
  }

  /** Returns the file's mark, or 0 if it cannot be told; {@code commas} if 1,234 is in question. */
  public char ofFile(boolean commas) {
    if (given != 0) {
      return given;
    }
    if (!sampled) {
      sampled = true;
      NumberText number = new NumberText();
      for (Cells cells : sample) {
        for (int cell = 0; cell < cells.size(); cell++) {
          seen.add(cells.isNumber(cell) ? Kind.PLAIN : number.read(cells.text(cell)));
        }
      }
    }
    boolean point = seen.contains(Kind.POINT);
    boolean comma = seen.contains(Kind.COMMA);
    if (source.separator() == ',' && !commas) {
      return point || !comma ? '.' : 0;
    }
    return point == comma ? 0 : point ? '.' : ',';
  }
}
