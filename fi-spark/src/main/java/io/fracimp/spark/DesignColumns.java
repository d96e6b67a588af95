package io.fracimp.spark;

import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** Reads and checks the design's values in one unit's row. Immutable. */
final class DesignColumns implements Serializable {
  private static final long serialVersionUID = 1L;

  final Options options;
  final List<Decoder> replicates;
  private final Map<String, Decoder> byKey = new HashMap<>();

  DesignColumns(SparkTable table, Options options) {
    options.allowOnly(SurveyDesign.OPTIONS);
    this.options = options;
    for (String key : List.of("weight", "frequency", "fpc", "strata", "cluster")) {
      options
          .text(key)
          .ifPresent(name -> byKey.put(key, options.at(key, () -> table.decoder(name))));
    }
    replicates =
        SurveyDesign.replicateColumns(options, table.schema().names()).stream()
            .map(table::decoder)
            .toList();
    for (String key : List.of("weight", "frequency", "fpc")) {
      requireContinuous(byKey.get(key), "the " + key);
    }
    replicates.forEach(column -> requireContinuous(column, "a replicate weight"));
  }

  private static void requireContinuous(@Nullable Decoder column, String role) {
    if (column != null && column.variable.isCategorical()) {
      throw new InputException(
          "column '" + column.variable.name() + "' is " + role + ", so it must be continuous");
    }
  }

  boolean hasClusters() {
    return byKey.containsKey("cluster");
  }

  /** Returns the labels of the strata or clusters; none if they are numbers. */
  List<String> labels(String key) {
    Decoder column = byKey.get(key);
    return column == null ? List.of() : column.variable.levels();
  }

  double stratum(Unit unit) {
    return value(unit, "strata", 0, "present", value -> true);
  }

  /** Returns the unit's cluster label, or its number if it is its own cluster. */
  double cluster(Unit unit) {
    return value(unit, "cluster", (double) unit.number, "present", value -> true);
  }

  double frequency(Unit unit) {
    return value(
        unit,
        "frequency",
        1,
        "a whole number from 0 to 10^12",
        value -> value >= 0 && value <= 1e12 && value == Math.rint(value));
  }

  /** Returns the design weight times the frequency. */
  double weight(Unit unit) {
    return value(
            unit, "weight", 1, "a number from 0 to 10^100", value -> value >= 0 && value <= 1e100)
        * frequency(unit);
  }

  double fpc(Unit unit) {
    return value(unit, "fpc", 1, "a number above 0", value -> value > 0);
  }

  double replicateWeight(Unit unit, int replicate) {
    return checked(unit, replicates.get(replicate), "replicate weight", "a number", value -> true);
  }

  private double value(
      Unit unit, String key, double absent, String expected, DoublePredicate allowed) {
    Decoder column = byKey.get(key);
    return column == null ? absent : checked(unit, column, key, expected, allowed);
  }

  private static double checked(
      Unit unit, Decoder column, String role, String expected, DoublePredicate allowed) {
    double value = column.decode(unit);
    if (Double.isNaN(value)) {
      throw column.error(unit, "the design's " + role + " cannot be missing");
    }
    if (!allowed.test(value)) {
      throw column.error(unit, "the " + role + " must be " + expected + ", but is " + value);
    }
    return value + 0.0;
  }
}
