package io.fracimp.io.text;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.text.Normalizer;
import java.util.regex.Pattern;

/** Reads numbers as people write them, and says what each reveals about the decimal mark. */
public final class NumberText {
  /** How a text reads as a number. */
  public enum Kind {
    /** It is no number. */
    TEXT,
    /** The decimal mark makes no difference: {@code 12}, {@code 1 200}. */
    PLAIN,
    /** Only with a decimal point: {@code 1.5}, {@code 1,234,567}. */
    POINT,
    /** Only with a decimal comma: {@code 1,5}, {@code 1.234.567}. */
    COMMA,
    /** Like {@code 1.234}. The value takes the point as the decimal mark. */
    POINT_OR_THOUSANDS,
    /** Like {@code 1,234}. The value takes the comma as the decimal mark. */
    COMMA_OR_THOUSANDS
  }

  private static final int EXACT_DIGITS = 15;
  private static final double[] TENS = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private double value;

  /** Compiled only when a file has more than bare numbers. */
  private static final class Grouped {
    static final Pattern COMMAS =
        Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{2,3}){0,9},\\d{3}(\\.\\d*)?");
    static final Pattern POINTS = Pattern.compile("[+-]?[1-9]\\d{0,2}(\\.\\d{3}){1,9}(,\\d*)?");
    static final Pattern SPACES =
        Pattern.compile("[+-]?[1-9]\\d{0,2}([ '’]\\d{3}){1,9}([.,]\\d*)?");
  }

  /** Returns the shortest text that reads back as the number; whole numbers have no point. */
  public static String write(double number) {
    return number == Math.rint(number) && Math.abs(number) < 1e15
        ? Long.toString((long) number)
        : NumberOutput.toString(number, true);
  }

  /** Returns the number that a text with a decimal point and no grouping gives, or NaN. */
  public static double plain(String text) {
    NumberText number = new NumberText();
    Kind kind = text.indexOf(',') < 0 ? number.bare(text) : Kind.TEXT;
    return kind == Kind.TEXT ? Double.NaN : number.value;
  }

  /** Returns the other reading of an ambiguous value: 1234 for 1.234. */
  public static double asThousands(double value) {
    return Math.rint(value * 1000);
  }

  /** Returns the value of the last text that was a number. */
  public double value() {
    return value;
  }

  /** Reads a text. */
  public Kind read(String text) {
    return read(text.toCharArray(), 0, text.length());
  }

  /** Reads a range of characters. */
  public Kind read(char[] text, int from, int to) {
    Kind kind = bare(text, from, to);
    return kind != Kind.TEXT ? kind : dressed(text, from, to);
  }

  private Kind bare(String text) {
    return bare(text.toCharArray(), 0, text.length());
  }

  /** Reads a sign, digits, one mark and an exponent. */
  private Kind bare(char[] text, int from, int to) {
    int first = from < to && (text[from] == '-' || text[from] == '+') ? from + 1 : from;
    long digits = 0;
    int mark = -1;
    int end = first;
    for (; end < to; end++) {
      int digit = text[end] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
      } else if (mark < 0 && (text[end] == '.' || text[end] == ',')) {
        mark = end;
      } else {
        break;
      }
    }
    int count = end - first - (mark < 0 ? 0 : 1);
    if (count == 0 || (end < to && !isExponent(text, end, to))) {
      return Kind.TEXT;
    }
    boolean comma = mark >= 0 && text[mark] == ',';
    if (count <= EXACT_DIGITS && end == to) {
      // Both operands are exact, so the quotient is correctly rounded.
      double size = digits / TENS[mark < 0 ? 0 : end - mark - 1];
      value = text[from] == '-' ? -size : size;
    } else {
      value = NumberInput.parseDouble(new String(text, from, to - from).replace(',', '.'), true);
      if (Double.isInfinite(value)) {
        return Kind.TEXT;
      }
    }
    if (mark < 0) {
      return Kind.PLAIN;
    }
    if (end == to && end - mark == 4 && mark > first && mark - first <= 3 && text[first] != '0') {
      return comma ? Kind.COMMA_OR_THOUSANDS : Kind.POINT_OR_THOUSANDS;
    }
    return comma ? Kind.COMMA : Kind.POINT;
  }

  private static boolean isExponent(char[] text, int from, int to) {
    int at =
        from + 1 < to && (text[from + 1] == '-' || text[from + 1] == '+') ? from + 2 : from + 1;
    boolean valid = (text[from] == 'e' || text[from] == 'E') && at < to;
    for (; valid && at < to; at++) {
      valid = text[at] >= '0' && text[at] <= '9';
    }
    return valid;
  }

  /** Reads a number with spaces round it, grouped thousands, or typographic signs and digits. */
  private Kind dressed(char[] text, int from, int to) {
    boolean hasDigit = false;
    for (int at = from; at < to; at++) {
      hasDigit |= Character.isDigit(text[at]);
      // Superscripts and fractions would turn into digits below.
      if (Character.getType(text[at]) == Character.OTHER_NUMBER) {
        return Kind.TEXT;
      }
    }
    if (!hasDigit || to - from > 400) {
      return Kind.TEXT;
    }
    String clean =
        Normalizer.normalize(Labels.trim(new String(text, from, to - from)), Normalizer.Form.NFKC)
            .replace('−', '-')
            .replace('–', '-');
    Kind kind = bare(clean);
    if (kind != Kind.TEXT) {
      return kind;
    }
    if (Grouped.COMMAS.matcher(clean).matches()) {
      bare(clean.replace(",", ""));
      return Kind.POINT;
    }
    if (Grouped.POINTS.matcher(clean).matches()) {
      bare(clean.replace(".", ""));
      return Kind.COMMA;
    }
    return Grouped.SPACES.matcher(clean).matches()
        ? bare(clean.replace(" ", "").replace("'", "").replace("’", ""))
        : Kind.TEXT;
  }
}
