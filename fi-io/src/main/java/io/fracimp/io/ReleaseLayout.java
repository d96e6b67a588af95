package io.fracimp.io;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.Release;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.io.text.Json;
import io.fracimp.io.write.Names;
import io.fracimp.io.write.ReleaseColumn;
import io.fracimp.io.write.ReleaseColumn.Part;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The columns of one release, in order, and what its JSON file says of them. */
final class ReleaseLayout {
  final List<ReleaseColumn> columns = new ArrayList<>();

  /** The released variables, under their columns' names. */
  final List<Variable> variables = new ArrayList<>();

  final List<Map<String, Object>> descriptions = new ArrayList<>();

  private final Release release;
  private final Table table;
  private final boolean flags;
  private final Set<String> observed;
  private final Map<String, Variable> filled = new LinkedHashMap<>();
  private final List<ReleaseColumn> markers = new ArrayList<>();

  ReleaseLayout(Release release, boolean flags) {
    this.release = release;
    this.table = release.blocks().get(0).table();
    this.flags = flags;
    this.observed = Set.copyOf(table.schema().names());
    release.filled().forEach(variable -> filled.put(variable.name(), variable));
    if (release.isMultiple()) {
      columns.add(
          ReleaseColumn.numbers(Names.IMPUTATION, part -> constant(part, part.imputation())));
      columns.add(ReleaseColumn.numbers(Names.ID, ReleaseLayout::units));
    }
  }

  /** Returns the names of the variables that the strategy adds to the input's. */
  List<String> added() {
    return filled.keySet().stream().filter(name -> !observed.contains(name)).toList();
  }

  /** Adds the column of a parsed or added variable, under the name that the file gives it. */
  void addVariable(String name, String column) {
    Variable variable = filled.containsKey(name) ? filled.get(name) : table.column(name).variable();
    Function<Part, double[]> values = part -> values(part.rows(), name);
    columns.add(ReleaseColumn.of(column, variable, values));
    variables.add(new Variable(column, variable.type(), variable.levels(), Map.of()));
    Map<String, Object> description =
        Json.object(
            "name",
            column,
            "type",
            variable.type().name().toLowerCase(Locale.ROOT),
            "imputed",
            filled.containsKey(name));
    if (!observed.contains(name)) {
      description.put("added", true);
    }
    if (variable.isCategorical()) {
      description.put("levels", variable.levels());
    }
    if (!variable.appliesIf().isEmpty()) {
      description.put("applies_if", variable.appliesIf());
    }
    describeEmptyCells(variable, column, description);
    descriptions.add(description);
    if (flags && filled.containsKey(name) && observed.contains(name)) {
      markers.add(
          ReleaseColumn.numbers(Names.IMPUTED + column, part -> imputed(part.rows(), name)));
    }
  }

  /** Adds the unit number, the weights and the marker columns. */
  void finish(boolean unitNumber) {
    if (unitNumber && !release.isMultiple()) {
      columns.add(ReleaseColumn.numbers(Names.UNIT, ReleaseLayout::units));
    }
    columns.add(ReleaseColumn.numbers(Names.WEIGHT, part -> release.weights(part.rows())));
    for (int index = 0; index < release.replicateScale().count(); index++) {
      int replicate = index;
      columns.add(
          ReleaseColumn.numbers(
              Names.REPLICATE + (replicate + 1),
              part -> release.replicateWeights(part.rows(), replicate)));
    }
    columns.addAll(markers);
  }

  /** Returns the sets of rows to write: in the long form, the incomplete data comes first. */
  List<Completion> completions() {
    List<Completion> all = new ArrayList<>(release.completions());
    if (release.isMultiple()) {
      all.add(0, Rows::of);
    }
    return all;
  }

  /** An empty cell is missing or does not apply. Where it can be either, a marker tells which. */
  private void describeEmptyCells(
      Variable variable, String column, Map<String, Object> description) {
    String name = variable.name();
    boolean skipped = false;
    boolean missing = false;
    if (!variable.appliesIf().isEmpty()
        || !observed.contains(name)
        || variable.levels().contains("")) {
      for (Completion completion : completions()) {
        for (UnitBlock block : release.blocks()) {
          for (double value : values(completion.of(block), name)) {
            skipped |= value == Column.NOT_APPLICABLE;
            missing |= Double.isNaN(value);
          }
        }
      }
    }
    if (variable.levels().contains("") && (skipped || missing)) {
      throw new InputException(
          "'"
              + name
              + "' has a blank level and also cells without a value, which a release could not tell"
              + " apart; give the level a label");
    }
    description.put("empty", !skipped ? "missing" : missing ? "marked" : "not-applicable");
    if (skipped && missing) {
      markers.add(
          ReleaseColumn.numbers(
              Names.APPLIES + column,
              part ->
                  Arrays.stream(values(part.rows(), name))
                      .map(value -> value == Column.NOT_APPLICABLE ? 0 : 1)
                      .toArray()));
    }
  }

  private double[] values(Rows rows, String name) {
    if (observed.contains(name) || rows.filled(name).isPresent()) {
      return rows.values(name);
    }
    double[] unknown = new double[rows.size()];
    Arrays.fill(unknown, Double.NaN);
    return unknown;
  }

  private static double[] imputed(Rows rows, String name) {
    double[] values = rows.values(name);
    double[] given = rows.spread(rows.block().values(name));
    Arrays.setAll(given, row -> Double.isFinite(values[row]) && values[row] != given[row] ? 1 : 0);
    return given;
  }

  private static double[] units(Part part) {
    UnitBlock block = part.rows().block();
    double[] numbers = new double[block.size()];
    Arrays.setAll(numbers, unit -> (double) (block.number(unit) + 1));
    return part.rows().spread(numbers);
  }

  private static double[] constant(Part part, double value) {
    double[] values = new double[part.rows().size()];
    Arrays.fill(values, value);
    return values;
  }
}
