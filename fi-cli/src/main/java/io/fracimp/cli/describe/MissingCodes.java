package io.fracimp.cli.describe;

import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Recognises values that look like codes for a missing answer. */
public final class MissingCodes {
  private static final Pattern WORDS =
      Pattern.compile(
          "refus(ed|al)|declined|(don'?t|do not) know|dk|dk/(na|ref)|no"
              + " (answer|response|data)|missing|unknown|skipped|blank|not"
              + " (applicable|asked|answered|stated|ascertained)|does not apply|n\\.a\\.?|prefer"
              + " not to (say|answer)|\\.[a-z]|\\?+|-{1,3}|#[a-z/0]+[!?]");
  private static final Pattern NUMBERS =
      Pattern.compile("-[1-9]|[7-9]|-?(9+[5-9]|8{2,}|7{2,}|6{2,})");

  private MissingCodes() {}

  static boolean isWord(String label) {
    return WORDS.matcher(Labels.key(label)).matches();
  }

  /** Returns the labels that look like codes, whether they are words or numbers. */
  public static List<String> among(List<String> labels) {
    List<String> codes =
        new ArrayList<>(
            among(
                labels.stream()
                    .mapToDouble(NumberText::plain)
                    .filter(Double::isFinite)
                    .sorted()
                    .toArray()));
    labels.stream().filter(MissingCodes::isWord).forEach(codes::add);
    return codes;
  }

  /**
   * Returns the numbers, such as -9 and 999, that are usual codes and stand apart from the rest.
   */
  public static List<String> among(double[] sortedDistinct) {
    double[] others = Arrays.stream(sortedDistinct).filter(value -> !isCode(value)).toArray();
    List<String> codes = new ArrayList<>();
    if (others.length < 2) {
      return codes;
    }
    double low = others[0];
    double high = others[others.length - 1];
    double gap = Math.max(1, (high - low) / 10);
    // A scale may run on into the codes, as 0 to 9 does, so the range grows over near neighbours.
    for (double value : sortedDistinct) {
      high = value > high && value - high <= gap ? value : high;
    }
    for (int index = sortedDistinct.length - 1; index >= 0; index--) {
      double value = sortedDistinct[index];
      low =
          value < low && low - value <= (low >= 0 ? 1 : Math.max(1, (high - low) / 2))
              ? value
              : low;
    }
    for (double value : sortedDistinct) {
      if (value > high || (value < low && value < 0)) {
        codes.add(NumberText.write(value));
      }
    }
    return codes;
  }

  private static boolean isCode(double value) {
    return value == Math.rint(value) && NUMBERS.matcher(NumberText.write(value)).matches();
  }
}
