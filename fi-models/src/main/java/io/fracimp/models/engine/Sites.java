package io.fracimp.models.engine;

import io.fracimp.core.Column;
import io.fracimp.core.InputException;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A model laid over a block's rows. A site is a run of one unit's rows that agree on all the
 * model's variables, so the model is evaluated once for it. Rows that lack the outcome or a
 * predictor have none. Terms that no filled-in variable enters are held once per unit. Immutable.
 */
public final class Sites {
  private final Structure model;
  private final int units;
  private final int count;

  /** Each row's site, or {@code count} if it has none. */
  private final int[] siteOfRow;

  private final int[] unitOfSite;
  private final int[] rowOfSite;
  private final Column outcomes;
  private final TermData[] terms;
  private final boolean[] byRow;

  Sites(Structure model, Rows rows, boolean onlyVarying) {
    this.model = model;
    UnitBlock block = rows.block();
    this.units = block.size();
    IntFunction<String> placeOfUnit = unit -> block.table().place(block.first() + unit);
    IntFunction<String> placeOfRow = row -> placeOfUnit.apply(rows.unitOf(row));
    double[] outcome = outcomes(rows, placeOfRow);
    boolean[] starts = new boolean[rows.size() + 1];
    for (int unit = 0; unit < units; unit++) {
      starts[rows.firstRow(unit)] = true;
    }
    for (String variable : model.formula().variables()) {
      if (rows.filled(variable).isPresent() || hasMissing(block, variable)) {
        mark(rows.values(variable), starts, outcome);
      }
    }
    if (onlyVarying) {
      dropWholeUnits(rows, starts, outcome);
    }
    this.count = countSites(starts, outcome);
    this.siteOfRow = new int[rows.size()];
    this.unitOfSite = new int[count];
    this.rowOfSite = new int[count];
    number(rows, starts, outcome);
    this.outcomes =
        rows.filled(model.outcome().name())
            .orElseGet(() -> Column.of(model.outcome(), rows.values(model.outcome().name())));
    List<MatrixTerm> matrix = model.matrix().terms();
    this.terms = new TermData[matrix.size()];
    this.byRow = new boolean[terms.length];
    for (int t = 0; t < terms.length; t++) {
      MatrixTerm term = matrix.get(t);
      if (Arrays.stream(model.predictorSlots()[t]).anyMatch(slot -> slot < 0)) {
        terms[t] = new TermData(term.width(), new int[units], null);
        continue;
      }
      for (MatrixTerm.Part part : term.parts()) {
        byRow[t] |= rows.filled(part.factor().variable()).isPresent();
      }
      terms[t] =
          byRow[t]
              ? rows.memo().get(term.key(), () -> TermData.of(term, rows::values, placeOfRow))
              : block.memo().get(term.key(), () -> TermData.of(term, block::values, placeOfUnit));
    }
  }

  private static boolean hasMissing(UnitBlock block, String variable) {
    return block
        .memo()
        .get(
            List.of("has missing", variable),
            () -> Double.isNaN(Vectors.sum(block.values(variable))));
  }

  private double[] outcomes(Rows rows, IntFunction<String> place) {
    double[] outcome = rows.values(model.outcome().name());
    boolean continuous = !model.outcome().isCategorical();
    for (int row = 0; row < outcome.length; row++) {
      outcome[row] = model.outcomeOf(outcome[row]);
      if (continuous && !Double.isNaN(outcome[row]) && !model.distribution().allows(outcome[row])) {
        throw new InputException(
            place.apply(row)
                + ", column '"
                + model.outcome().name()
                + "': "
                + outcome[row]
                + " is outside what its model allows; check its bounds, and note that a log scale"
                + " needs values above 0");
      }
    }
    return outcome;
  }

  private static void mark(double[] values, boolean[] starts, double[] outcome) {
    for (int row = 0; row < values.length; row++) {
      starts[row] |= row > 0 && values[row] != values[row - 1];
      outcome[row] = Double.isNaN(values[row]) ? Double.NaN : outcome[row];
    }
  }

  private void dropWholeUnits(Rows rows, boolean[] starts, double[] outcome) {
    for (int unit = 0; unit < units; unit++) {
      int end = rows.firstRow(unit + 1);
      int row = rows.firstRow(unit) + 1;
      while (row < end && !starts[row]) {
        row++;
      }
      if (row >= end) {
        Arrays.fill(outcome, rows.firstRow(unit), end, Double.NaN);
      }
    }
  }

  private static int countSites(boolean[] starts, double[] outcome) {
    int count = 0;
    for (int row = 0; row < outcome.length; row++) {
      count += starts[row] && !Double.isNaN(outcome[row]) ? 1 : 0;
    }
    return count;
  }

  private void number(Rows rows, boolean[] starts, double[] outcome) {
    int site = -1;
    for (int unit = 0; unit < units; unit++) {
      for (int row = rows.firstRow(unit); row < rows.firstRow(unit + 1); row++) {
        boolean has = !Double.isNaN(outcome[row]);
        if (has && starts[row]) {
          unitOfSite[++site] = unit;
          rowOfSite[site] = row;
        }
        siteOfRow[row] = has ? site : count;
      }
    }
  }

  /** Returns the number of sites. */
  public int count() {
    return count;
  }

  /** Returns a row's site, or {@link #count} if it has none. */
  public int siteOf(int row) {
    return siteOfRow[row];
  }

  /** Returns a site's unit. */
  public int unitOf(int site) {
    return unitOfSite[site];
  }

  /** Returns each site's sum over its rows. */
  public double[] totals(double[] perRow) {
    double[] totals = new double[count];
    for (int row = 0; row < perRow.length; row++) {
      if (siteOfRow[row] < count) {
        totals[siteOfRow[row]] += perRow[row];
      }
    }
    return totals;
  }

  /** Adds each site's value to its rows. */
  public void addToRows(double[] perSite, double[] perRow) {
    for (int row = 0; row < perRow.length; row++) {
      if (siteOfRow[row] < count) {
        perRow[row] += perSite[siteOfRow[row]];
      }
    }
  }

  /** Returns each unit's value at its sites. */
  public double[] spread(double[] perUnit) {
    double[] perSite = new double[count];
    for (int site = 0; site < count; site++) {
      perSite[site] = perUnit[unitOfSite[site]];
    }
    return perSite;
  }

  /** Returns each site's outcome, or NaN where {@code weights}, if given, is zero. */
  public double[] outcomes(double @Nullable [] weights) {
    double[] values = new double[count];
    for (int site = 0; site < count; site++) {
      values[site] =
          weights != null && weights[site] == 0
              ? Double.NaN
              : model.outcomeOf(outcomes.value(rowOfSite[site]));
    }
    return values;
  }

  /** Returns x′β at each site, for each slope vector. */
  public double[][] predictors(double[] parameters) {
    double[][] predictors = new double[model.predictorCount()][];
    for (int k = 0; k < predictors.length; k++) {
      double[] perUnit = new double[units];
      for (int t = 0; t < terms.length; t++) {
        if (!byRow[t]) {
          terms[t].addProduct(parameters, start(k, t), null, perUnit);
        }
      }
      predictors[k] = spread(perUnit);
      for (int t = 0; t < terms.length; t++) {
        if (byRow[t]) {
          terms[t].addProduct(parameters, start(k, t), rowOfSite, predictors[k]);
        }
      }
    }
    return predictors;
  }

  /** Evaluates the model and its gradient at the sites whose weight, if given, is not zero. */
  public Evaluation evaluate(double[] parameters, double @Nullable [] weights) {
    return evaluate(parameters, predictors(parameters), outcomes(weights), true);
  }

  /**
   * Evaluates the model at given predictors and outcomes; sites whose outcome is NaN are passed
   * over.
   */
  public Evaluation evaluate(
      double[] parameters, double[][] predictors, double[] outcomes, boolean withGradient) {
    return new Evaluation(
        model, this, new Batch(model.scalars(parameters), predictors, outcomes, withGradient));
  }

  /**
   * Adds X′w to the totals from {@code start}. A unit's sites are added up before its covariates
   * are touched.
   */
  void addColumnTotals(double[] weights, double[] totals, int start, int stride) {
    double[] perUnit = unitTotals(weights);
    for (int t = 0; t < terms.length; t++) {
      terms[t].addTotals(
          byRow[t] ? weights : perUnit,
          byRow[t] ? rowOfSite : null,
          totals,
          start + model.matrix().offset(t) * stride,
          stride);
    }
  }

  /** Adds {@code factor} times one site's columns to a vector from {@code start}. */
  void addColumns(int site, double factor, double[] vector, int start) {
    for (int t = 0; t < terms.length; t++) {
      int entry = byRow[t] ? rowOfSite[site] : unitOfSite[site];
      int column = terms[t].column(entry);
      if (column > 0) {
        vector[start + model.matrix().offset(t) + column - 1] += factor * terms[t].value(entry);
      }
    }
  }

  /**
   * Adds the lower triangle of X′WX to a matrix with rows of length {@code stride}, from {@code
   * corner}.
   */
  void addCrossProducts(double[] weights, double[] matrix, int corner, int stride) {
    double[] perUnit = unitTotals(weights);
    TermData[] atSites = new TermData[terms.length];
    IntFunction<TermData> gathered =
        t -> {
          if (atSites[t] == null) {
            atSites[t] = terms[t].gather(byRow[t] ? rowOfSite : unitOfSite, 0, count);
          }
          return atSites[t];
        };
    for (int t = 0; t < terms.length; t++) {
      double[] weighedUnits = byRow[t] ? perUnit : terms[t].weigh(perUnit);
      double[] weighedSites = null;
      for (int u = 0; u <= t; u++) {
        int at = corner + model.matrix().offset(t) * stride + model.matrix().offset(u);
        if (byRow[t] || byRow[u]) {
          weighedSites = weighedSites == null ? gathered.apply(t).weigh(weights) : weighedSites;
          gathered.apply(t).addCrossProducts(weighedSites, gathered.apply(u), matrix, at, stride);
        } else {
          terms[t].addCrossProducts(weighedUnits, terms[u], matrix, at, stride);
        }
      }
    }
  }

  private double[] unitTotals(double[] perSite) {
    double[] perUnit = new double[units];
    for (int site = 0; site < count; site++) {
      perUnit[unitOfSite[site]] += perSite[site];
    }
    return perUnit;
  }

  private int start(int predictor, int term) {
    return model.slopeStart(predictor) + model.matrix().offset(term);
  }
}
