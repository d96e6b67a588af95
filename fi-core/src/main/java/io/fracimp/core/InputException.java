package io.fracimp.core;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** The data, the job or the call is wrong. The message names the cause. */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception from a message that a user can act on. */
  public InputException(String message) {
    super(message);
  }

  /** Creates the exception from a message that a user can act on, and its cause. */
  public InputException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Returns the error for a name that is not among the known ones, with the nearest of them. */
  public static InputException unknown(String kind, String name, Collection<String> known) {
    String message = "unknown " + kind + " '" + name + "'";
    if (known.isEmpty()) {
      return new InputException(message + "; there are none here");
    }
    String nearest = Collections.min(known, Comparator.comparingInt(each -> distance(name, each)));
    String all = known.size() > 16 ? "" : " Known: " + String.join(", ", known);
    return new InputException(message + "; did you mean '" + nearest + "'?" + all);
  }

  /** Returns this error with the place where it arose, such as a file and line, put first. */
  public InputException at(String place) {
    return new InputException(place + ": " + getMessage(), this);
  }

  private static int distance(String first, String second) {
    String a = first.substring(0, Math.min(first.length(), 200)).toLowerCase(Locale.ROOT);
    String b = second.toLowerCase(Locale.ROOT);
    int[] edits = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = edits[0];
      edits[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = edits[j];
        edits[j] = Math.min(replace, Math.min(edits[j], edits[j - 1]) + 1);
      }
    }
    return edits[b.length()];
  }
}
