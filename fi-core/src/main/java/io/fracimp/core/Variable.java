package io.fracimp.core;

import java.io.Serializable;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a column means. Immutable.
 *
 * @param levels the labels of a categorical variable, in order; empty for a continuous one
 * @param appliesIf for a follow-up question, the levels of each filter question under which it is
 *     asked
 */
public record Variable(
    String name, Type type, List<String> levels, Map<String, List<String>> appliesIf)
    implements Serializable {

  /** The scale of measurement. */
  public enum Type {
    ORDINAL,
    NOMINAL,
    CONTINUOUS
  }

  /** Checks that levels are distinct and fit the type. */
  public Variable {
    levels = List.copyOf(levels);
    Map<String, List<String>> filters = new LinkedHashMap<>();
    appliesIf.forEach((filter, labels) -> filters.put(filter, List.copyOf(labels)));
    appliesIf = Collections.unmodifiableMap(filters);
    if (type == Type.CONTINUOUS && !levels.isEmpty()) {
      throw new InputException("'" + name + "' is continuous and cannot have levels");
    }
    Set<String> seen = new HashSet<>();
    for (String level : levels) {
      if (!seen.add(level)) {
        throw new InputException("'" + name + "' has the level '" + level + "' twice");
      }
    }
  }

  /** Returns an ordinal variable with levels from lowest to highest. */
  public static Variable ordinal(String name, String... levels) {
    return new Variable(name, Type.ORDINAL, List.of(levels), Map.of());
  }

  /** Returns a nominal variable; the first level is the reference in models. */
  public static Variable nominal(String name, String... levels) {
    return new Variable(name, Type.NOMINAL, List.of(levels), Map.of());
  }

  /** Returns a continuous variable. */
  public static Variable continuous(String name) {
    return new Variable(name, Type.CONTINUOUS, List.of(), Map.of());
  }

  /** Returns this variable, asked only where {@code filter} has one of the given levels. */
  public Variable onlyIf(String filter, String... filterLevels) {
    Map<String, List<String>> filters = new LinkedHashMap<>(appliesIf);
    filters.put(filter, List.of(filterLevels));
    return new Variable(name, type, levels, filters);
  }

  /** Returns whether the variable is ordinal or nominal. */
  public boolean isCategorical() {
    return type != Type.CONTINUOUS;
  }

  /** Returns the position of a level, counted from zero. */
  public int code(String level) {
    int code = levels.indexOf(level);
    if (code < 0) {
      throw InputException.unknown("level", level, levels).at("'" + name + "'");
    }
    return code;
  }
}
