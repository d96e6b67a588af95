package io.fracimp.estimators.chained;

import io.fracimp.core.Column;
import io.fracimp.core.Schema;
import io.fracimp.core.Variable;
import io.fracimp.estimators.multiple.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The skip patterns among the imputed variables: where a follow-up applies, given its imputed
 * filters, and which levels are left to a filter whose follow-up was answered. Immutable.
 */
final class Skips {
  private final List<List<Filter>> filters = new ArrayList<>();
  private final List<Map<Integer, BitSet>> allowed = new ArrayList<>();
  private final int[][] selfAndFollowUps;

  private record Filter(int variable, BitSet codes) {}

  Skips(Frame frame, List<Variable> imputed, Schema schema) {
    List<String> names = imputed.stream().map(Variable::name).toList();
    for (Variable variable : imputed) {
      List<Filter> own = new ArrayList<>();
      variable
          .appliesIf()
          .forEach(
              (name, levels) -> {
                BitSet codes = new BitSet();
                levels.forEach(level -> codes.set(schema.variable(name).code(level)));
                if (names.contains(name)) {
                  own.add(new Filter(names.indexOf(name), codes));
                }
              });
      filters.add(own);
      allowed.add(new HashMap<>());
    }
    for (int v = 0; v < names.size(); v++) {
      double[] cells = filters.get(v).isEmpty() ? new double[0] : frame.observed(names.get(v));
      for (int row = 0; row < cells.length; row++) {
        if (Double.isFinite(cells[row])) {
          require(v, row);
        }
      }
    }
    this.selfAndFollowUps = new int[names.size()][];
    Arrays.setAll(
        selfAndFollowUps,
        v -> IntStream.range(0, names.size()).filter(later -> hangsOn(later, v)).toArray());
  }

  private void require(int variable, int row) {
    for (Filter filter : filters.get(variable)) {
      allowed.get(filter.variable()).merge(row, filter.codes(), Skips::common);
      require(filter.variable(), row);
    }
  }

  private static BitSet common(BitSet first, BitSet second) {
    BitSet both = (BitSet) first.clone();
    both.and(second);
    return both;
  }

  private boolean hangsOn(int variable, int other) {
    return variable == other
        || filters.get(variable).stream().anyMatch(filter -> hangsOn(filter.variable(), other));
  }

  /** Returns, by row, the levels that a variable may take where a follow-up was answered. */
  Map<Integer, BitSet> allowed(int variable) {
    return allowed.get(variable);
  }

  /** Returns the variables whose visible cells change with one. */
  int[] selfAndFollowUps(int variable) {
    return selfAndFollowUps[variable];
  }

  /** Returns a variable's values, with "does not apply" where its filters rule it out. */
  double[] visible(int variable, double[][] values) {
    double[] cells = filters.get(variable).isEmpty() ? values[variable] : values[variable].clone();
    for (Filter filter : filters.get(variable)) {
      double[] answers = visible(filter.variable(), values);
      for (int row = 0; row < cells.length; row++) {
        if (!(answers[row] >= 0 && filter.codes().get((int) answers[row]))) {
          cells[row] = Column.NOT_APPLICABLE;
        }
      }
    }
    return cells;
  }
}
