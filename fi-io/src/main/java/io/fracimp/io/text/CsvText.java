package io.fracimp.io.text;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Builds comma-separated UTF-8 in which no cell is a formula to a spreadsheet. */
public final class CsvText {
  private static final String FORMULA_STARTS = "=+-@\t\r";

  private byte[] bytes;
  private int size;

  /** Creates an empty text with room for about this many bytes. */
  public CsvText(int capacity) {
    bytes = new byte[capacity];
  }

  /**
   * Puts an apostrophe before a text that a spreadsheet would run. One that already has apostrophes
   * before such a text gets another, so that {@link #unguard} always restores the original.
   */
  public static String guard(String text) {
    return isRisky(text) ? "'" + text : text;
  }

  /** Reverses {@link #guard}. */
  public static String unguard(String text) {
    return text.startsWith("'") && isRisky(text) ? text.substring(1) : text;
  }

  private static boolean isRisky(String text) {
    int first = 0;
    while (first < text.length() && text.charAt(first) == '\'') {
      first++;
    }
    while (first < text.length() && text.charAt(first) == ' ') {
      first++;
    }
    return first < text.length()
        && FORMULA_STARTS.indexOf(text.charAt(first)) >= 0
        && new NumberText().read(text.substring(first)) == NumberText.Kind.TEXT;
  }

  /** Adds a cell of text; null is empty. */
  public void text(@Nullable String text) {
    String safe = text == null ? "" : guard(text);
    for (int at = 0; at < safe.length(); at++) {
      char c = safe.charAt(at);
      // A spreadsheet set to semicolons or tabs would start a cell at one of those.
      if (c == ',' || c == '"' || c == ';' || c < ' ') {
        safe = '"' + safe.replace("\"", "\"\"") + '"';
        break;
      }
    }
    cell(safe);
  }

  /** Adds a number with every digit that it needs; one that is not finite is empty. */
  public void number(double value) {
    if (value == (int) value) {
      reserve(12);
      size = NumberOutput.outputInt((int) value, bytes, size);
      bytes[size++] = ',';
    } else {
      cell(Double.isFinite(value) ? NumberText.write(value) : "");
    }
  }

  /**
   * Adds a result's term. A cut-point between negative levels, such as {@code -2|-1}, keeps its
   * name for the programs that look it up; with no quote, bracket or {@code !} it can call nothing.
   */
  public void term(String term) {
    if (term.startsWith("-") && term.matches("-[\\d.]+\\|[\\w.|:/=-]+")) {
      cell(term);
    } else {
      text(term);
    }
  }

  /** Adds a result, which may be NaN, Inf or -Inf, as R writes them. */
  public void figure(double value) {
    cell(NumberText.write(value).replace("Infinity", "Inf"));
  }

  /** Adds a copy of the cells between two earlier {@link #size sizes}. */
  public void repeat(int from, int to) {
    reserve(to - from);
    System.arraycopy(bytes, from, bytes, size, to - from);
    size += to - from;
    bytes[size - 1] = ',';
  }

  /** Ends a row that has at least one cell. */
  public void endRow() {
    bytes[size - 1] = '\n';
  }

  /** Returns the number of bytes so far. */
  public int size() {
    return size;
  }

  /** Returns the bytes so far, without copying them. */
  public ByteBuffer bytes() {
    return ByteBuffer.wrap(bytes, 0, size);
  }

  @Override
  public String toString() {
    return new String(bytes, 0, size, StandardCharsets.UTF_8);
  }

  private void cell(String text) {
    byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
    reserve(encoded.length + 1);
    System.arraycopy(encoded, 0, bytes, size, encoded.length);
    size += encoded.length;
    bytes[size++] = ',';
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.addExact(size + size / 2, more));
    }
  }
}
