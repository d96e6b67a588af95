package io.fracimp.io.write;

import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What the empty cells of a released variable mean. */
public enum EmptyCells {
  MISSING,
  NOT_APPLICABLE,
  /** They can be either, so a marker column tells which. */
  MARKED;

  /** Returns whether only a look at a variable's cells can tell. If not, they are missing. */
  public static boolean mustLook(Variable variable) {
    return !variable.appliesIf().isEmpty() || variable.levels().contains("");
  }

  /** Returns the meaning, given which kinds of cell the variable has. */
  public static EmptyCells of(Variable variable, boolean missing, boolean skipped) {
    if (variable.levels().contains("") && (skipped || missing)) {
      throw new InputException(
          "'"
              + variable.name()
              + "' has a blank level and also cells without a value, which a release could not tell"
              + " apart; give the level a label");
    }
    return !skipped ? MISSING : missing ? MARKED : NOT_APPLICABLE;
  }

  /** Returns the meaning that a variable's entry in the JSON file records. */
  public static EmptyCells recorded(Options entry) {
    List<String> words = Arrays.stream(values()).map(EmptyCells::word).toList();
    return values()[words.indexOf(entry.choice("empty", words.toArray(String[]::new)))];
  }

  String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
