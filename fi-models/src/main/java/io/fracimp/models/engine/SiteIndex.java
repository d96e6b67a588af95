package io.fracimp.models.engine;

import io.fracimp.core.rows.Rows;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which site each row is in. A site is a run of one unit's rows that agree on all a model's
 * variables, so the model is evaluated once for it. Rows that lack the outcome or a predictor have
 * none. Immutable.
 */
final class SiteIndex {
  final int units;
  final int count;

  /** Each site's first row; null if sites, rows and units are all the same. */
  private final int @Nullable [] rowOfSite;

  /** Each row's site, or {@code count} if it has none. */
  private final int[] siteOfRow;

  private final char[] unitOfSite;

  /**
   * Numbers the sites.
   *
   * @param outcomes by row, NaN where there is none; set to NaN here wherever a row has no site
   * @param onlyVarying whether to leave out the sites that are a whole unit
   */
  SiteIndex(Rows rows, List<String> predictors, double[] outcomes, boolean onlyVarying) {
    units = rows.block().size();
    boolean[] starts = new boolean[outcomes.length + 1];
    boolean rowEach = true;
    for (int unit = 0; unit < units; unit++) {
      starts[rows.firstRow(unit)] = true;
      rowEach &= rows.firstRow(unit + 1) == unit + 1;
    }
    if (!rowEach) {
      mark(outcomes, starts, outcomes);
    }
    for (String variable : predictors) {
      if (rows.filled(variable).isPresent()
          || rows.block().table().column(variable).missingCount() > 0) {
        mark(rows.values(variable), starts, outcomes);
      }
    }
    if (onlyVarying) {
      dropWholeUnits(rows, starts, outcomes);
    }
    count = countSites(starts, outcomes);
    boolean same = rowEach && count == units;
    siteOfRow = new int[same ? 0 : outcomes.length];
    unitOfSite = new char[same ? 0 : count];
    rowOfSite = same ? null : number(rows, starts, outcomes);
  }

  private static void mark(double[] values, boolean[] starts, double[] outcomes) {
    for (int row = 0; row < values.length; row++) {
      starts[row] |= row > 0 && values[row] != values[row - 1];
      outcomes[row] = Double.isNaN(values[row]) ? Double.NaN : outcomes[row];
    }
  }

  private void dropWholeUnits(Rows rows, boolean[] starts, double[] outcomes) {
    for (int unit = 0; unit < units; unit++) {
      int end = rows.firstRow(unit + 1);
      int row = rows.firstRow(unit) + 1;
      while (row < end && !starts[row]) {
        row++;
      }
      if (row >= end) {
        Arrays.fill(outcomes, rows.firstRow(unit), end, Double.NaN);
      }
    }
  }

  private static int countSites(boolean[] starts, double[] outcomes) {
    int count = 0;
    for (int row = 0; row < outcomes.length; row++) {
      count += starts[row] && !Double.isNaN(outcomes[row]) ? 1 : 0;
    }
    return count;
  }

  private int[] number(Rows rows, boolean[] starts, double[] outcomes) {
    int[] firstRows = new int[count];
    int site = -1;
    for (int unit = 0; unit < units; unit++) {
      for (int row = rows.firstRow(unit); row < rows.firstRow(unit + 1); row++) {
        boolean has = !Double.isNaN(outcomes[row]);
        if (has && starts[row]) {
          unitOfSite[++site] = (char) unit;
          firstRows[site] = row;
        }
        siteOfRow[row] = has ? site : count;
      }
    }
    return firstRows;
  }

  int siteOf(int row) {
    return rowOfSite == null ? row : siteOfRow[row];
  }

  int rowOf(int site) {
    return rowOfSite == null ? site : rowOfSite[site];
  }

  int unitOf(int site) {
    return rowOfSite == null ? site : unitOfSite[site];
  }

  /** Returns each site's sum over its rows, in a new array. */
  double[] totals(double[] perRow) {
    if (rowOfSite == null) {
      return perRow.clone();
    }
    double[] totals = new double[count];
    for (int row = 0; row < perRow.length; row++) {
      if (siteOfRow[row] < count) {
        totals[siteOfRow[row]] += perRow[row];
      }
    }
    return totals;
  }

  void addToRows(double[] perSite, double[] perRow) {
    for (int row = 0; row < perRow.length; row++) {
      int site = siteOf(row);
      if (site < count) {
        perRow[row] += perSite[site];
      }
    }
  }

  /** Returns each unit's value at its sites, which may be the array given. */
  double[] spread(double[] perUnit) {
    if (rowOfSite == null) {
      return perUnit;
    }
    double[] perSite = new double[count];
    for (int site = 0; site < count; site++) {
      perSite[site] = perUnit[unitOfSite[site]];
    }
    return perSite;
  }

  /** Returns each unit's sum over its sites, which may be the array given. */
  double[] unitTotals(double[] perSite) {
    if (rowOfSite == null) {
      return perSite;
    }
    double[] perUnit = new double[units];
    for (int site = 0; site < count; site++) {
      perUnit[unitOfSite[site]] += perSite[site];
    }
    return perUnit;
  }
}
