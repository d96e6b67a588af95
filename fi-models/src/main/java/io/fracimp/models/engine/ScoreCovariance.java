package io.fracimp.models.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Louis's missing information: for each unit, the covariance of its rows' scores under several
 * models.
 *
 * <p>The slopes of all the columns that are constant in a unit have the same score up to a factor.
 * So the covariance is formed on a few <em>channels</em>, one for those together and one for each
 * other parameter, and is spread over the parameters once per unit. Not thread-safe.
 */
public final class ScoreCovariance {
  private final Evaluation[] evaluations;
  private final int[] starts;
  private final int size;

  // The parameters that the unit touches, in order, with the channel and the factor of each.
  private final int[] parameters;
  private final int[] channelOf;
  private final double[] factors;
  private int touched;
  private int channels;

  // The channels that are not zero in one row, in order.
  private final int[] rowChannels;
  private final double[] rowValues;
  private int inRow;

  private double[] moments = new double[0];

  /** A model that varies in the unit: its first channel, and its varying terms. */
  private record Layout(Evaluation evaluation, int firstChannel, int[] varying, double[] scalars) {}

  /** Takes a block's evaluations, whose parameters stand end to end. */
  public ScoreCovariance(Evaluation[] evaluations) {
    this.evaluations = evaluations;
    this.starts = new int[evaluations.length + 1];
    int most = 0;
    for (int t = 0; t < evaluations.length; t++) {
      starts[t + 1] = starts[t] + evaluations[t].model.size();
      most += evaluations[t].model.size() + evaluations[t].model.predictorCount();
    }
    this.size = starts[evaluations.length];
    this.parameters = new int[size];
    this.channelOf = new int[size];
    this.factors = new double[size];
    this.rowChannels = new int[most];
    this.rowValues = new double[most];
  }

  /**
   * Adds one unit's covariance, times its weight, to the lower triangle of a matrix.
   *
   * @param weights by row; those from {@code first} to before {@code end} are the unit's, and sum
   *     to one
   */
  public void add(int first, int end, double[] weights, double unitWeight, double[] matrix) {
    List<Layout> layouts = layOut(first, end);
    if (moments.length < channels * channels) {
      moments = new double[channels * channels];
    }
    Arrays.fill(moments, 0, channels * channels, 0);
    double[] means = new double[channels];
    for (int row = first; row < end; row++) {
      inRow = 0;
      for (Layout layout : layouts) {
        load(layout, row);
      }
      addRow(weights[row], means);
    }
    centre(means, unitWeight);
    spread(matrix);
  }

  private List<Layout> layOut(int first, int end) {
    List<Layout> layouts = new ArrayList<>();
    touched = 0;
    channels = 0;
    for (int t = 0; t < evaluations.length; t++) {
      Sites sites = evaluations[t].sites();
      int site = sites.siteOf(first);
      boolean varies = false;
      for (int row = first + 1; row < end && (!varies || site == sites.count()); row++) {
        varies |= sites.siteOf(row) != site;
        site = Math.min(site, sites.siteOf(row));
      }
      if (varies) {
        layouts.add(layOut(evaluations[t], starts[t], site));
      }
    }
    return layouts;
  }

  private Layout layOut(Evaluation evaluation, int start, int site) {
    Structure model = evaluation.model;
    SiteColumns columns = evaluation.sites().columns;
    int unit = evaluation.sites().unitOf(site);
    Layout layout =
        new Layout(evaluation, channels, columns.varyingAt(site), new double[model.scalarCount()]);
    for (int s = 0; s < model.scalarCount(); s++) {
      touch(start + s, channels++, 1);
    }
    for (int k = 0; k < model.predictorCount(); k++) {
      int shared = channels++;
      for (int t = 0, next = 0; t < model.predictorSlots().length; t++) {
        int first = start + model.slopeStart(k) + model.matrix().offset(t);
        TermData term = columns.byUnit(t);
        if (next < layout.varying().length && layout.varying()[next] == t) {
          next++;
          for (int column = 0; column < term.width(); column++) {
            touch(first + column, channels++, 1);
          }
        } else if (term.column(unit) > 0) {
          touch(first + term.column(unit) - 1, shared, term.value(unit));
        }
      }
    }
    return layout;
  }

  private void touch(int parameter, int channel, double factor) {
    parameters[touched] = parameter;
    channelOf[touched] = channel;
    factors[touched++] = factor;
  }

  private void load(Layout layout, int row) {
    Evaluation evaluation = layout.evaluation();
    int site = evaluation.sites().siteOf(row);
    if (site == evaluation.sites().count()) {
      return;
    }
    int channel = layout.firstChannel();
    double[] scalars = layout.scalars();
    evaluation.batch.addScalarScoreOf(site, scalars, 0);
    for (int s = 0; s < scalars.length; s++) {
      put(channel++, scalars[s]);
      scalars[s] = 0;
    }
    for (int k = 0; k < evaluation.model.predictorCount(); k++) {
      double slope = evaluation.batch.byPredictor(k)[site];
      put(channel++, slope);
      for (int t : layout.varying()) {
        TermData term = evaluation.sites().columns.byRow(t);
        if (term.column(row) > 0) {
          put(channel + term.column(row) - 1, slope * term.value(row));
        }
        channel += term.width();
      }
    }
  }

  private void put(int channel, double value) {
    if (value != 0) {
      rowChannels[inRow] = channel;
      rowValues[inRow++] = value;
    }
  }

  private void addRow(double weight, double[] means) {
    for (int a = 0; a < inRow; a++) {
      double weighted = weight * rowValues[a];
      int line = rowChannels[a] * channels;
      means[rowChannels[a]] += weighted;
      for (int b = 0; b <= a; b++) {
        moments[line + rowChannels[b]] += weighted * rowValues[b];
      }
    }
  }

  private void centre(double[] means, double unitWeight) {
    for (int a = 0; a < channels; a++) {
      for (int b = 0; b <= a; b++) {
        double covariance = unitWeight * (moments[a * channels + b] - means[a] * means[b]);
        moments[a * channels + b] = covariance;
        moments[b * channels + a] = covariance;
      }
    }
  }

  private void spread(double[] matrix) {
    for (int i = 0; i < touched; i++) {
      int target = parameters[i] * size;
      int line = channelOf[i] * channels;
      double factor = factors[i];
      for (int j = 0; j <= i; j++) {
        matrix[target + parameters[j]] += factor * factors[j] * moments[line + channelOf[j]];
      }
    }
  }
}
