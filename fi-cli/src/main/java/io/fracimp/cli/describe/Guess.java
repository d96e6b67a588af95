package io.fracimp.cli.describe;

import io.fracimp.core.Column;
import io.fracimp.core.Variable;
import io.fracimp.io.read.LevelOrder;
import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What a column seems to be, for its owner to confirm.
 *
 * @param column its values, with the suspected codes taken as missing
 * @param codes values that look like missing codes
 * @param numeric whether the file has numbers here, not words
 */
public record Guess(Column column, List<String> codes, boolean numeric, Role role) {
  private static final int MAX_SCALE_POINTS = 11;
  private static final int MAX_LEVELS = 30;

  /** What a column seems to be for. */
  public enum Role {
    QUESTION(""),
    WEIGHT("a design weight"),
    STRATA("the strata"),
    CLUSTER("the clusters"),
    FREQUENCY("a count of units"),
    REPLICATE("a replicate weight"),
    IDENTIFIER("an identifier"),
    FREE_TEXT("free text, or a variable with very many levels"),
    CONSTANT("constant or empty");

    final String description;

    Role(String description) {
      this.description = description;
    }
  }

  /** Guesses from a column that was read as numbers or as labels, with these words as missing. */
  static Guess of(Column read, List<String> missingWords) {
    boolean numeric = !read.variable().isCategorical();
    double[] distinct = distinct(read);
    List<String> codes = new ArrayList<>(numeric ? MissingCodes.among(distinct) : List.of());
    double[] kept =
        Arrays.stream(distinct)
            .filter(value -> codes.isEmpty() || !codes.contains(NumberText.write(value)))
            .toArray();
    boolean whole = Arrays.stream(kept).allMatch(value -> value == Math.rint(value));
    Column column = numeric ? fromNumbers(read, kept, whole) : fromLabels(read);
    codes.addAll(missingWords);
    Role role = role(read, kept, whole);
    return role == Role.QUESTION
        ? new Guess(column, List.copyOf(codes), numeric, role)
        : new Guess(read, missingWords, numeric, role);
  }

  /** Returns a column's distinct values in order. */
  public static double[] distinct(Column column) {
    double[] values =
        IntStream.range(0, column.size())
            .mapToDouble(row -> column.value(row) + 0.0)
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return IntStream.range(0, values.length)
        .filter(at -> at == 0 || values[at] != values[at - 1])
        .mapToDouble(at -> values[at])
        .toArray();
  }

  String name() {
    return column.name();
  }

  Variable variable() {
    return column.variable();
  }

  private static Column fromNumbers(Column read, double[] kept, boolean whole) {
    boolean scale = whole && kept.length <= MAX_SCALE_POINTS && 2 * kept.length <= read.size();
    Variable variable =
        scale
            ? Variable.ordinal(
                read.name(), Arrays.stream(kept).mapToObj(NumberText::write).toArray(String[]::new))
            : read.variable();
    return Column.of(
        variable,
        read.size(),
        row -> {
          int position = Arrays.binarySearch(kept, read.value(row) + 0.0);
          return position < 0 ? Double.NaN : scale ? position : kept[position];
        });
  }

  private static Column fromLabels(Column read) {
    List<String> labels = read.variable().levels();
    Optional<List<String>> order =
        labels.size() > 2 && labels.size() <= MAX_LEVELS
            ? LevelOrder.guess(labels)
            : Optional.empty();
    if (order.isEmpty()) {
      return read;
    }
    Variable variable = new Variable(read.name(), Variable.Type.ORDINAL, order.get(), Map.of());
    int[] positions = labels.stream().mapToInt(variable::code).toArray();
    return Column.of(
        variable, read.size(), row -> read.isMissing(row) ? Double.NaN : positions[read.code(row)]);
  }

  private static Role role(Column read, double[] distinct, boolean whole) {
    String name = Labels.key(read.name());
    boolean complete = read.missingCount() == 0;
    boolean amounts =
        complete && !read.variable().isCategorical() && distinct.length > 0 && distinct[0] >= 0;
    if (distinct.length < 2) {
      return Role.CONSTANT;
    } else if (amounts && name.matches(".*(rep.*|wgtp|wt|wgt|weight|fstr|fsturwt|bsw)_?\\d+")) {
      return Role.REPLICATE;
    } else if (amounts && name.matches("w|wt.*|.*(weight|wgt|wt)|.*_w|weight_.*")) {
      return Role.WEIGHT;
    } else if (amounts && whole && name.matches("count|freq|frequency")) {
      return Role.FREQUENCY;
    } else if (complete && name.matches(".*(stratum|strata|stra|strat)(_?id)?")) {
      return Role.STRATA;
    } else if (complete && name.matches(".*(psu|cluster)(_?id)?")) {
      return Role.CLUSTER;
    }
    boolean unique = complete && whole && distinct.length == read.size();
    boolean serial = distinct[distinct.length - 1] - distinct[0] < 2.0 * distinct.length;
    if (name.matches("id|.*[_ .]id|(case|resp|respondent|person|hh|user|response)id")
        || (unique && serial && read.size() > 20)) {
      return Role.IDENTIFIER;
    }
    return read.variable().levels().size() > MAX_LEVELS ? Role.FREE_TEXT : Role.QUESTION;
  }
}
