package io.fracimp.io.text;

import java.text.Normalizer;
import java.util.Comparator;
import java.util.Locale;
import java.util.Set;

/** Compares names and labels as a reader would, and shows them safely. */
public final class Labels {
  /** Numbers by size, then texts by letter whatever their case. */
  public static final Comparator<String> ORDER =
      (first, second) -> {
        int order = Double.compare(NumberText.plain(first), NumberText.plain(second));
        order = order != 0 ? order : String.CASE_INSENSITIVE_ORDER.compare(first, second);
        return order != 0 ? order : first.compareTo(second);
      };

  private static final Set<String> MISSING = Set.of("", ".", "na", "n/a", "#n/a", "nan", "null");

  private Labels() {}

  /** Returns a text without spaces or invisible marks at its ends, and with accents composed. */
  public static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isInvisible(text.charAt(from))) {
      from++;
    }
    while (to > from && isInvisible(text.charAt(to - 1))) {
      to--;
    }
    return normalized(text.substring(from, to), Normalizer.Form.NFC);
  }

  /** Returns what two spellings of a label share: no case, width, extra spaces or full stop. */
  public static String key(String text) {
    String lower = normalized(trim(text), Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    StringBuilder key = new StringBuilder(lower.length());
    for (int at = 0; at < lower.length(); at++) {
      char c = lower.charAt(at);
      if (!isInvisible(c)) {
        key.append(c == '’' ? '\'' : c == '–' || c == '−' ? '-' : c);
      } else if (at > 0 && !isInvisible(lower.charAt(at - 1))) {
        key.append(' ');
      }
    }
    int last = key.length() - 1;
    boolean stop = last > 0 && key.charAt(last) == '.' && Character.isLetter(key.charAt(last - 1));
    return key.substring(0, stop ? last : last + 1);
  }

  /** Returns whether a {@link #key} is one of the usual ways to write a missing value. */
  public static boolean isMissing(String key) {
    return MISSING.contains(key);
  }

  /** Returns a value in quotes for a message, shortened if it is long. */
  public static String quote(String text) {
    return "'" + printable(text.length() > 80 ? text.substring(0, 77) + "..." : text) + "'";
  }

  /** Returns a text with the characters that would steer a terminal written as escapes. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (Character.isISOControl(c)
          || (c >= 0x202a && c <= 0x202e)
          || (c >= 0x2066 && c <= 0x2069)) {
        shown.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      } else {
        shown.append(c);
      }
    }
    return shown.toString();
  }

  private static boolean isInvisible(char c) {
    return c <= ' ' || (c > 127 && (Character.isSpaceChar(c) || c == 0xfeff || c == 0x200b));
  }

  /** Returns a text in a normal form, without loading Unicode's tables for plain ASCII. */
  public static String normalized(String text, Normalizer.Form form) {
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) > 127) {
        return Normalizer.normalize(text, form);
      }
    }
    return text;
  }
}
