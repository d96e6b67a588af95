package io.fracimp.variance.method;

import io.fracimp.core.Clusters;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.estimators.UnitValues;
import io.fracimp.variance.VarianceTask;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

/** What the variance methods need of a sample and its design, whether in memory or on a cluster. */
public interface Units {
  /** Returns the units' blocks. */
  Blocks blocks();

  /** Returns each row's design weight times its frequency. */
  UnitWeights weights();

  /** Returns (1 − f) × weight² / frequency: what a unit variance in a row adds to a total's. */
  UnitWeights squaredWeights();

  /** Returns the design variance of the weighted total of each term's values. */
  double[] variances(int terms, UnitValues values);

  /** Runs each replicate's work, and hands the results over in order. */
  <T> void forEachReplicate(int count, IntFunction<T> work, ObjIntConsumer<T> consumer);

  /** Returns the units of a task in memory. */
  static Units of(VarianceTask task) {
    SurveyDesign design = task.design();
    Clusters clusters = design.clusters();
    return new Units() {
      @Override
      public Blocks blocks() {
        return Blocks.of(task.blocks(), task.context().workers());
      }

      @Override
      public UnitWeights weights() {
        return design.weights();
      }

      @Override
      public UnitWeights squaredWeights() {
        return block -> {
          double[] squares = new double[block.size()];
          for (int unit = 0; unit < squares.length; unit++) {
            int row = block.first() + unit;
            double weight = design.weight(row);
            double unsampled =
                1 - clusters.samplingFraction(clusters.stratumOf(clusters.clusterOf(row)));
            squares[unit] = weight == 0 ? 0 : unsampled * weight * weight / design.frequency(row);
          }
          return squares;
        };
      }

      @Override
      public double[] variances(int terms, UnitValues values) {
        return task.variances(terms, values);
      }

      @Override
      public <T> void forEachReplicate(int count, IntFunction<T> work, ObjIntConsumer<T> consumer) {
        task.context().workers().forEachInOrder(count, work, consumer);
      }
    };
  }
}
