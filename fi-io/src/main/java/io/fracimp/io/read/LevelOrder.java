package io.fracimp.io.read;

import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Guesses the order of labels from the numbers in them, or from common English answer scales. */
public final class LevelOrder {
  private static final List<String> SCALES =
      List.of(
          "strongly disagree|disagree|somewhat disagree|slightly disagree|neither agree nor"
              + " disagree|neither|neutral|undecided|slightly agree|somewhat agree|agree|strongly"
              + " agree",
          "very dissatisfied|very unsatisfied|dissatisfied|unsatisfied|somewhat"
              + " dissatisfied|neither satisfied nor dissatisfied|neither|neutral|somewhat"
              + " satisfied|satisfied|very satisfied",
          "very unlikely|unlikely|somewhat unlikely|neutral|somewhat likely|likely|very likely",
          "not at all important|not important|slightly important|somewhat important|moderately"
              + " important|important|very important|extremely important",
          "very poor|very bad|poor|bad|fair|average|good|very good|excellent",
          "never|almost never|rarely|seldom|occasionally|sometimes|often|frequently|usually|very"
              + " often|almost always|always",
          "never|yearly|monthly|weekly|daily",
          "none|very low|low|mid|middle|medium|moderate|high|very high|top",
          "none|absent|minimal|slight|mild|moderate|marked|severe|very severe|extreme",
          "not at all|a little|slightly|somewhat|moderately|quite a bit|a lot|very|very"
              + " much|extremely",
          "much worse|worse|same|the same|about the same|unchanged|better|much better",
          "too little|about right|too much",
          "none|primary|lower secondary|secondary|upper secondary|tertiary",
          "small|medium|large",
          "no|yes",
          "false|true");

  private static final Pattern LEADING =
      Pattern.compile(
          "(<|≤|under |less than |below )?[^\\p{L}\\d-]{0,3}(?:over |more than"
              + " )?(-?\\d[\\d.,]{0,20})(.*)",
          Pattern.DOTALL);

  private LevelOrder() {}

  /** Returns an ordinal variable's labels in order, with a note, or refuses to guess. */
  public static List<String> of(String name, List<String> sorted, Notes notes) {
    Optional<List<String>> order = guess(sorted);
    if (order.isEmpty()) {
      throw new InputException(
          Labels.quote(name)
              + " is ordinal, but the order of "
              + sorted.subList(0, Math.min(20, sorted.size()))
              + " cannot be told; list its 'levels' from lowest to highest, and any codes under"
              + " 'missing'");
    }
    notes.add(
        Labels.quote(name)
            + " has no declared levels, and was ordered "
            + String.join(" < ", order.get().subList(0, Math.min(30, sorted.size())))
            + (sorted.size() > 30 ? " and so on." : "."));
    return order.get();
  }

  /** Returns the labels from lowest to highest, if one rule places them all. */
  public static Optional<List<String>> guess(List<String> labels) {
    Optional<List<String>> order = by(labels, NumberText::plain);
    for (int scale = 0; order.isEmpty() && scale < SCALES.size(); scale++) {
      List<String> steps = List.of(SCALES.get(scale).split("\\|"));
      order =
          by(
              labels,
              label ->
                  steps.contains(Labels.key(label))
                      ? steps.indexOf(Labels.key(label))
                      : Double.NaN);
    }
    // "2 weeks" and "1 month" start with numbers too, so ranges must share their words.
    boolean coded =
        labels.stream().allMatch(label -> label.matches("(?s)-?\\d+ ?[.:)=-] ?\\p{L}.*"));
    long wordings =
        labels.stream()
            .map(
                label ->
                    Labels.key(label)
                        .replaceAll(
                            "under|less than|below|over|more than|or more|and|to|[^\\p{L}]", ""))
            .distinct()
            .count();
    return order.isEmpty() && (coded || wordings == 1)
        ? by(labels, LevelOrder::leadingNumber)
        : order;
  }

  private static double leadingNumber(String label) {
    Matcher match = LEADING.matcher(Labels.key(label));
    if (!match.matches()) {
      return Double.NaN;
    }
    double value =
        NumberText.plain(match.group(2).replaceAll(",(?=\\d{3})", "").replaceAll("[.,]$|,.*", ""));
    boolean above = label.startsWith(">") || Labels.key(label).matches("(?s)(over|more than).*");
    return match.group(1) != null ? Math.nextDown(value) : above ? Math.nextUp(value) : value;
  }

  private static Optional<List<String>> by(List<String> labels, ToDoubleFunction<String> rank) {
    Map<String, Double> ranks = new HashMap<>();
    labels.forEach(label -> ranks.put(label, rank.applyAsDouble(label)));
    if (ranks.containsValue(Double.NaN) || new HashSet<>(ranks.values()).size() < labels.size()) {
      return Optional.empty();
    }
    return Optional.of(
        labels.stream()
            .sorted(Comparator.comparingDouble(label -> ranks.getOrDefault(label, 0.0)))
            .toList());
  }
}
