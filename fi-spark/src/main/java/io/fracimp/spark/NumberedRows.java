package io.fracimp.spark;

import io.fracimp.core.InputException;
import io.fracimp.io.text.Labels;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * A table's rows with their unit numbers, kept on the executors' disks.
 *
 * <p>Spark may give the rows of a lost partition in another order when it makes them again. That
 * would change their draws in the middle of a fit, so every reading is checked against the first.
 */
final class NumberedRows implements AutoCloseable {
  final JavaRDD<Unit> units;
  final long count;
  private final JavaRDD<@Nullable Object[]> kept;

  NumberedRows(SparkTable table) {
    String order = table.order;
    Dataset<Row> data = order == null ? table.data : sorted(table.data, order);
    kept = data.javaRDD().map(NumberedRows::cells).persist(StorageLevel.DISK_ONLY());
    int id = order == null ? -1 : List.of(data.columns()).indexOf(order);
    List<long[]> summaries;
    try {
      summaries =
          kept.mapPartitions(rows -> List.of(summary(rows, id, order)).iterator()).collect();
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      kept.unpersist(false);
      throw e;
    }
    long[] firsts = new long[summaries.size() + 1];
    long[] sums = new long[summaries.size()];
    for (int partition = 0; partition < sums.length; partition++) {
      firsts[partition + 1] = firsts[partition] + summaries.get(partition)[0];
      sums[partition] = summaries.get(partition)[1];
    }
    count = firsts[sums.length];
    units =
        kept.mapPartitionsWithIndex(
            (partition, rows) -> numbered(rows, firsts[partition], sums[partition]), true);
  }

  /** Every column of a text file is text, so numbers in text go by size: 2 comes before 10. */
  private static Dataset<Row> sorted(Dataset<Row> data, String name) {
    Column id = data.col("`" + name.replace("`", "``") + "`");
    return data.schema().apply(name).dataType().equals(DataTypes.StringType)
        ? data.sort(id.try_cast(DataTypes.DoubleType).asc_nulls_last(), id)
        : data.sort(id);
  }

  private static @Nullable Object[] cells(Row row) {
    @Nullable Object[] cells = new Object[row.size()];
    Arrays.setAll(cells, row::get);
    return cells;
  }

  /** Returns a partition's count and checksum. Sorting has put equal identifiers side by side. */
  private static long[] summary(Iterator<@Nullable Object[]> rows, int id, @Nullable String name) {
    long[] summary = new long[2];
    Object last = null;
    while (rows.hasNext()) {
      @Nullable Object[] cells = rows.next();
      if (id >= 0) {
        if (cells[id] == null || Objects.deepEquals(cells[id], last)) {
          throw new InputException(
              "'"
                  + name
                  + "' orders the units, so each needs a value of its own, but "
                  + (cells[id] == null
                      ? "one has none"
                      : Labels.quote(Decoder.text(last)) + " occurs twice"));
        }
        last = cells[id];
      }
      summary[0]++;
      summary[1] = checksum(summary[1], cells);
    }
    return summary;
  }

  private static long checksum(long before, @Nullable Object[] cells) {
    long sum = before + 1;
    for (Object cell : cells) {
      // Nested values may hash by identity, and are never variables.
      boolean plain = cell instanceof String || cell instanceof Number || cell instanceof Boolean;
      sum = Long.rotateLeft(sum, 23) * 0x9e3779b97f4a7c15L + (plain ? Objects.hashCode(cell) : 0);
    }
    return sum;
  }

  private static Iterator<Unit> numbered(
      Iterator<@Nullable Object[]> rows, long first, long expected) {
    return new Iterator<>() {
      private long number = first;
      private long sum;

      @Override
      public boolean hasNext() {
        boolean more = rows.hasNext();
        if (!more && sum != expected) {
          throw new InputException(
              "the Dataset gave other rows, or another order, when Spark made a lost partition"
                  + " again; order it by a column that identifies the units, or save it first");
        }
        return more;
      }

      @Override
      public Unit next() {
        @Nullable Object[] cells = rows.next();
        sum = checksum(sum, cells);
        return new Unit(number++, cells);
      }
    };
  }

  @Override
  public void close() {
    kept.unpersist(false);
  }
}
