package io.fracimp.estimators.weighting;

import io.fracimp.core.math.Vectors;
import io.fracimp.estimators.Diagnostic;
import io.fracimp.estimators.ImputationTask;
import io.fracimp.estimators.ResponseModel;
import io.fracimp.models.Model;
import io.fracimp.models.ModelFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Checks of fitted propensities: whether those who were observed can stand for the rest. */
public final class Overlap {
  private static final double NEAR_ZERO = 0.01;
  private static final int BINS = 20;

  private final ImputationTask task;
  private final ResponseModel model;
  private final List<ResponseStep> steps;
  private final double trim;
  private final double[] parameters;
  private final List<Group[]> groups = new ArrayList<>();

  /** The untrimmed propensities, through one step, of the units that failed it or passed it. */
  private static final class Group {
    final double[] bins = new double[BINS];
    double units;
    double smallest = Double.POSITIVE_INFINITY;
    double largest;
    double trimmed;
    double weight;
    double squares;

    void add(double propensity, double trim, double design, double frequency) {
      double weighted = design / Math.max(propensity, trim);
      units += frequency;
      smallest = Math.min(smallest, propensity);
      largest = Math.max(largest, propensity);
      trimmed += propensity < trim ? frequency : 0;
      weight += weighted;
      squares += weighted * weighted / frequency;
      bins[Math.min(BINS - 1, (int) (propensity * BINS))] += design;
    }

    /** Kish's effective sample size under design weight over propensity. */
    double effective() {
      return weight * weight / squares;
    }

    Diagnostic.Curve curve(String label) {
      double total = Vectors.sum(bins);
      return new Diagnostic.Curve(
          label,
          IntStream.range(0, BINS).mapToObj(bin -> (bin + 0.5) / BINS).toList(),
          Arrays.stream(bins).mapToObj(bin -> bin / total).toList());
    }
  }

  /** Sorts the units by step. */
  public Overlap(ImputationTask task, ResponseModel model, List<ResponseStep> steps, double trim) {
    this.task = task;
    this.model = model;
    this.steps = steps;
    this.trim = trim;
    this.parameters = model.parameters();
    steps.forEach(step -> groups.add(new Group[] {new Group(), new Group()}));
    for (int row = 0; row < task.data().size(); row++) {
      double design = task.design().weight(row);
      double propensity = 1;
      int start = 0;
      for (int s = 0; design > 0 && s < steps.size() && s <= model.passed(row); s++) {
        propensity *= steps.get(s).chance(parameters, start, unit(row), null);
        start += steps.get(s).size();
        if (!steps.get(s).exempts(unit(row))) {
          groups.get(s)[model.passed(row) > s ? 1 : 0].add(
              propensity, trim, design, task.design().frequency(row));
        }
      }
    }
  }

  private ToDoubleFunction<String> unit(int row) {
    return name -> task.data().column(name).value(row);
  }

  /** Notes propensities near zero, and those that were trimmed. */
  public void note() {
    for (int s = 0; s < steps.size(); s++) {
      Group passed = groups.get(s)[1];
      double smallest = Math.min(groups.get(s)[0].smallest, passed.smallest);
      boolean separated = steps.get(s).fit().filter(ModelFit::isPenalised).isPresent();
      if (steps.get(s).size() > 0 && (smallest < NEAR_ZERO || separated)) {
        add(
            "The smallest propensity of '%s' is %.2g, and %.2g among the %.0f units that have it,"
                + " whose effective sample size is %.1f. Weighting cannot stand in for units like"
                + " none that were observed.",
            steps.get(s).event(), smallest, passed.smallest, passed.units, passed.effective());
      }
      if (passed.trimmed > 0) {
        add(
            "For %.0f units with '%s' the propensity was raised to trim = %s, so the response model"
                + " no longer removes all bias.",
            passed.trimmed, steps.get(s).event(), trim);
      }
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  private void add(String format, Object... values) {
    task.context().notes().add(String.format(Locale.ROOT, format, values));
  }

  /** Returns the table of ranges, and each step's overlap and balance. */
  public List<Diagnostic> diagnostics() {
    List<Diagnostic.Row> ranges = new ArrayList<>();
    List<Diagnostic> all = new ArrayList<>();
    for (int s = 0; s < steps.size(); s++) {
      ResponseStep step = steps.get(s);
      if (step.fit().isEmpty()) {
        continue;
      }
      Group failed = groups.get(s)[0];
      Group passed = groups.get(s)[1];
      ranges.add(
          new Diagnostic.Row(
              step.event(),
              List.of(
                  passed.units,
                  passed.effective(),
                  passed.smallest,
                  passed.largest,
                  passed.trimmed,
                  failed.units,
                  failed.smallest,
                  failed.largest)));
      all.add(
          new Diagnostic.Curves(
              "Overlap: " + step.event(),
              "propensity",
              "share of the group",
              List.of(passed.curve(step.event()), failed.curve("others"))));
      Model fitted = step.fit().orElseThrow().model();
      if (!fitted.columns().isEmpty()) {
        all.add(balance(s, fitted));
      }
    }
    if (!ranges.isEmpty()) {
      List<String> columns =
          List.of(
              "units",
              "effective size",
              "smallest",
              "largest",
              "trimmed",
              "others",
              "their smallest",
              "their largest");
      all.add(0, new Diagnostic.Figures("Propensities", columns, ranges));
    }
    return all;
  }

  /**
   * Compares each column's mean among those who passed a step with its mean among those who faced
   * it, in standard deviations of the latter.
   */
  private Diagnostic balance(int s, Model fitted) {
    int width = fitted.columns().size();
    // Sums of weight × (1, columns): facing the step, passing it, and passing it reweighted.
    double[][] sums = new double[3][width + 1];
    double[] squares = new double[width];
    for (int row = 0; row < task.data().size(); row++) {
      if (model.passed(row) >= s
          && task.design().weight(row) > 0
          && !steps.get(s).exempts(unit(row))) {
        double design = task.design().weight(row);
        double facing = design * model.inverse(parameters, s, unit(row), null);
        double[] columns = steps.get(s).covariates(fitted, unit(row));
        double[] values = Arrays.copyOf(columns, width + 1);
        values[width] = 1;
        Vectors.addScaled(sums[0], facing, values);
        Vectors.addScaled(squares, facing, Vectors.product(columns, columns));
        if (model.passed(row) > s) {
          Vectors.addScaled(sums[1], facing, values);
          Vectors.addScaled(
              sums[2], design * model.inverse(parameters, s + 1, unit(row), null), values);
        }
      }
    }
    List<Diagnostic.Row> rows = new ArrayList<>();
    for (int column = 0; column < width; column++) {
      double mean = sums[0][column] / sums[0][width];
      double variance = squares[column] / sums[0][width] - mean * mean;
      if (variance > 1e-12 * mean * mean) {
        rows.add(
            new Diagnostic.Row(
                fitted.columns().get(column),
                List.of(
                    (sums[1][column] / sums[1][width] - mean) / Math.sqrt(variance),
                    (sums[2][column] / sums[2][width] - mean) / Math.sqrt(variance))));
      }
    }
    return new Diagnostic.Figures(
        "Balance: " + steps.get(s).event() + " against all, in standard deviations",
        List.of("before weighting", "after weighting"),
        rows);
  }
}
