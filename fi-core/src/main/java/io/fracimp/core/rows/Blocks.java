package io.fracimp.core.rows;

import io.fracimp.core.Workers;
import io.fracimp.core.math.Vectors;
import java.io.Serializable;
import java.util.List;

/**
 * A sample that can be summed over. Every fit and estimate is a series of such passes, so the same
 * code runs on threads or on a cluster. Implementations are thread-safe.
 */
public interface Blocks {
  /** Adds one block's part to running totals. */
  @FunctionalInterface
  interface Accumulator extends Serializable {
    /** Adds the block's part to {@code totals}. */
    void add(UnitBlock block, double[] totals);
  }

  /**
   * Returns {@code length} totals over all blocks, merged in an order that does not depend on
   * threads.
   */
  double[] sum(int length, Accumulator accumulator);

  /** Returns blocks in memory. */
  static Blocks of(List<UnitBlock> blocks, Workers workers) {
    // At most 32 tasks a pass, so that a large table does not allocate totals for every block.
    int perTask = Math.max(1, (blocks.size() + 31) / 32);
    int tasks = (blocks.size() + perTask - 1) / perTask;
    return (length, accumulator) -> {
      double[] totals = new double[length];
      workers.forEachInOrder(
          tasks,
          task -> {
            double[] part = new double[length];
            int end = Math.min(blocks.size(), (task + 1) * perTask);
            for (int index = task * perTask; index < end; index++) {
              accumulator.add(blocks.get(index), part);
            }
            return part;
          },
          (part, task) -> Vectors.addScaled(totals, 1, part));
      return totals;
    };
  }
}
