package io.fracimp.models;

import io.fracimp.core.Variable;
import io.fracimp.core.rows.WeightedRows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A variable's weighted distribution over the rows that have a value.
 *
 * @param total the weight of those rows
 * @param shares each level's share of it; empty for a continuous variable
 */
public record Margin(
    Variable variable, double total, List<Double> shares, double mean, double standardDeviation)
    implements Serializable {
  /** Copies the list. */
  public Margin {
    shares = List.copyOf(shares);
  }

  /** Returns the margins of some variables, by name. */
  public static Map<String, Margin> of(List<Variable> variables, WeightedRows rows) {
    int[] starts = new int[variables.size() + 1];
    for (int v = 0; v < variables.size(); v++) {
      starts[v + 1] = starts[v] + 2 + variables.get(v).levels().size();
    }
    List<Variable> list = List.copyOf(variables);
    double[] sums =
        rows.sum(
            starts[list.size()],
            (block, weights, totals) -> {
              for (int v = 0; v < list.size(); v++) {
                addSums(
                    block.values(list.get(v).name()),
                    weights,
                    list.get(v).isCategorical(),
                    totals,
                    starts[v]);
              }
            });
    double[] means =
        IntStream.range(0, list.size())
            .mapToDouble(v -> sums[starts[v] + 1] / sums[starts[v]])
            .toArray();
    double[] squares =
        rows.sum(
            list.size(),
            (block, weights, totals) -> {
              for (int v = 0; v < list.size(); v++) {
                totals[v] += squares(block.values(list.get(v).name()), weights, means[v]);
              }
            });
    Map<String, Margin> margins = new LinkedHashMap<>();
    for (int v = 0; v < list.size(); v++) {
      double total = sums[starts[v]];
      List<Double> shares =
          Arrays.stream(sums, starts[v] + 2, starts[v + 1])
              .map(sum -> sum / total)
              .boxed()
              .toList();
      margins.put(
          list.get(v).name(),
          new Margin(list.get(v), total, shares, means[v], Math.sqrt(squares[v] / total)));
    }
    return margins;
  }

  /** Returns the positions of the levels that occur. */
  public int[] presentLevels() {
    return IntStream.range(0, shares.size()).filter(level -> shares.get(level) > 0).toArray();
  }

  Margin withoutEmptyLevels() {
    int[] present = presentLevels();
    List<String> labels = Arrays.stream(present).mapToObj(variable.levels()::get).toList();
    return new Margin(
        new Variable(variable.name(), variable.type(), labels, variable.appliesIf()),
        total,
        Arrays.stream(present).mapToObj(shares::get).toList(),
        mean,
        standardDeviation);
  }

  private static void addSums(
      double[] values, double[] weights, boolean levels, double[] totals, int start) {
    double total = 0;
    double sum = 0;
    for (int row = 0; row < values.length; row++) {
      if (Double.isFinite(values[row])) {
        total += weights[row];
        sum += weights[row] * values[row];
        if (levels) {
          totals[start + 2 + (int) values[row]] += weights[row];
        }
      }
    }
    totals[start] += total;
    totals[start + 1] += sum;
  }

  private static double squares(double[] values, double[] weights, double mean) {
    double sum = 0;
    for (int row = 0; row < values.length; row++) {
      if (Double.isFinite(values[row])) {
        sum += weights[row] * (values[row] - mean) * (values[row] - mean);
      }
    }
    return sum;
  }
}
