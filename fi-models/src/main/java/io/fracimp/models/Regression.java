package io.fracimp.models;

import io.fracimp.core.Column;
import io.fracimp.core.EstimationException;
import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Table;
import io.fracimp.core.Workers;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.RowWeights;
import io.fracimp.core.rows.UnitBlock;
import io.fracimp.core.rows.WeightedRows;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A regression on a table, with model-based standard errors and predictions. Immutable.
 *
 * <pre>{@code
 * Regression fit = Regression.fit(table, ModelSpec.of("health ~ age + sex").with("link", "probit"));
 * double[][] probabilities = fit.probabilities(newPeople);
 * }</pre>
 */
public final class Regression {
  /** A parameter's estimate and standard error; both are NaN if its column was dropped. */
  public record Coefficient(String name, double estimate, double standardError) {}

  private final ModelFit fit;
  private final Map<String, Margin> margins;
  private final List<String> notes;

  private Regression(ModelFit fit, Map<String, Margin> margins, List<String> notes) {
    this.fit = fit;
    this.margins = margins;
    this.notes = notes;
  }

  /** Fits a model to the rows that have all its variables. */
  public static Regression fit(Table table, ModelSpec spec) {
    return fit(table, spec, ModelCatalog.load(), Options.none());
  }

  /** Fits a model in which each row counts as often as the column {@code frequency} says. */
  public static Regression fit(Table table, ModelSpec spec, String frequency) {
    return fit(table, spec, ModelCatalog.load(), Options.of("frequency", frequency));
  }

  private static Regression fit(Table table, ModelSpec spec, ModelCatalog catalog, Options design) {
    catalog.check(spec, table.schema(), List.of());
    Notes notes = new Notes();
    WeightedRows all =
        WeightedRows.observed(
            Blocks.of(UnitBlock.split(table), Workers.all()),
            SurveyDesign.of(table, design, notes).weights());
    WeightedRows complete = all.having(spec.formula().variables());
    WeightedRows rows =
        new WeightedRows(all.blocks(), all.completion(), complete.weights().remembered());
    Map<String, Margin> margins = Margin.of(spec.variables(table.schema()), rows);
    RowWeights kept = rows.weights();
    long left =
        (long)
            all.sum(
                    1,
                    (block, weights, totals) ->
                        totals[0] += Vectors.sum(weights) - Vectors.sum(kept.of(block)))[0];
    if (left > 0) {
      notes.add(
          left + " units were left out because they lack a variable of " + spec.formula() + ".");
    }
    ModelFit fit = ModelFit.of(Model.bind(spec, catalog, margins), rows, notes);
    return new Regression(fit, margins, notes.all());
  }

  /** Returns the estimates, with standard errors from the observed information. */
  public List<Coefficient> coefficients() {
    double[] estimates = fit.model().reported(fit.parameters());
    double[][] gradients = fit.model().reportedGradients(fit.parameters());
    List<Parameter> parameters = fit.model().parameters();
    List<Coefficient> coefficients = new ArrayList<>();
    for (int i = 0; i < estimates.length; i++) {
      double variance = Vectors.dot(gradients[i], fit.solve(gradients[i]));
      coefficients.add(
          new Coefficient(
              parameters.get(i).name(),
              variance > 0 ? estimates[i] : Double.NaN,
              variance > 0 ? Math.sqrt(variance) : Double.NaN));
    }
    return coefficients;
  }

  /** Returns the log-likelihood. */
  public double logLikelihood() {
    return fit.logLikelihood();
  }

  /** Returns what was done to fit the model: rows left out and columns dropped. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Returns, for each row of a table of predictors, the probability of each declared level of a
   * categorical outcome.
   */
  public double[][] probabilities(Table predictors) {
    Model model = fit.model();
    if (!model.outcome().isCategorical()) {
      throw new InputException("'" + model.outcome().name() + "' is continuous; ask for quantiles");
    }
    double[] scalars = model.scalars(fit.parameters());
    int[] levels = model.levels();
    double[][] probabilities = new double[predictors.size()][model.outcome().levels().size()];
    for (int row = 0; row < probabilities.length; row++) {
      double[] linear = linearPredictors(predictors, row);
      if (!model.distribution().isValid(scalars, linear)) {
        throw new EstimationException(
            predictors.place(row)
                + ": the model gives no valid probabilities so far from the data");
      }
      for (int level = 0; level < levels.length; level++) {
        probabilities[row][levels[level]] =
            Math.exp(model.distribution().logProbability(scalars, linear, level));
      }
    }
    return probabilities;
  }

  /**
   * Returns, for each row of a table of predictors, a quantile of a continuous outcome; 0.5 gives
   * the median.
   */
  public double[] quantiles(Table predictors, double probability) {
    Model model = fit.model();
    if (model.outcome().isCategorical()) {
      throw new InputException(
          "'" + model.outcome().name() + "' is categorical; ask for probabilities");
    }
    if (!(probability > 0 && probability < 1)) {
      throw new InputException(
          "a quantile's probability must be between 0 and 1, not " + probability);
    }
    double[] scalars = model.scalars(fit.parameters());
    return IntStream.range(0, predictors.size())
        .mapToDouble(
            row ->
                model
                    .distribution()
                    .quantile(scalars, linearPredictors(predictors, row), probability))
        .toArray();
  }

  private double[] linearPredictors(Table table, int row) {
    double[] cells =
        fit.model().spec().formula().predictors().stream()
            .mapToDouble(name -> cell(table, row, name))
            .toArray();
    return fit.model().predictors(fit.parameters(), fit.model().covariates(cells));
  }

  /**
   * Matches a level by its label, since the new table may list other levels than the fitted one.
   */
  private double cell(Table table, int row, String name) {
    Column column = table.column(name);
    Margin margin = Objects.requireNonNull(margins.get(name));
    String place = table.place(row) + ", column '" + name + "': ";
    if (!Double.isFinite(column.value(row))) {
      throw new InputException(place + "a prediction needs a value");
    }
    if (column.variable().isCategorical() != margin.variable().isCategorical()) {
      throw new InputException(place + "its type differs from the one in the fit");
    }
    if (!column.variable().isCategorical()) {
      return column.value(row);
    }
    String label = column.variable().levels().get(column.code(row));
    int code = margin.variable().levels().indexOf(label);
    if (code < 0 || margin.shares().get(code) == 0) {
      throw new InputException(place + "the level '" + label + "' did not occur in the fit");
    }
    return code;
  }
}
