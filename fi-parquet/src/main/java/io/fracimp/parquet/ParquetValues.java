package io.fracimp.parquet;

import io.fracimp.io.format.CellSink;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.Binary;

/** Gives a stored value the text that its logical type means. */
final class ParquetValues {
  private static final LogicalType NO_TYPE = new LogicalType();
  private static final LocalDateTime EPOCH = LocalDate.EPOCH.atStartOfDay();
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

  private ParquetValues() {}

  static void add(SchemaElement column, ColumnReader reader, CellSink cells) {
    switch (column.getType()) {
      case BOOLEAN -> cells.add(reader.getBoolean() ? "TRUE" : "FALSE");
      case DOUBLE -> addReal(reader.getDouble(), cells);
      // By way of its own digits, so that 0.1f is 0.1.
      case FLOAT -> addReal(Double.parseDouble(Float.toString(reader.getFloat())), cells);
      case INT32 -> addWhole(column, reader.getInteger(), cells);
      case INT64 -> addWhole(column, reader.getLong(), cells);
      default -> addBytes(column, reader.getBinary(), cells);
    }
  }

  private static void addReal(double value, CellSink cells) {
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    cells.addNumber(
        Double.isNaN(value) ? "" : whole ? Long.toString((long) value) : Double.toString(value));
  }

  private static void addWhole(SchemaElement column, long value, CellSink cells) {
    LogicalType logical = logical(column);
    String older = column.isSetConverted_type() ? column.getConverted_type().name() : "";
    if (isDecimal(column)) {
      addDecimal(column, BigInteger.valueOf(value), cells);
    } else if (logical.isSetDATE() || older.equals("DATE")) {
      cells.add(LocalDate.ofEpochDay(value).toString());
    } else if (logical.isSetTIMESTAMP()) {
      cells.add(
          EPOCH.plus(value, unit(logical.getTIMESTAMP().getUnit()))
              + (logical.getTIMESTAMP().isAdjustedToUTC ? "Z" : ""));
    } else if (logical.isSetTIME()) {
      cells.add(LocalTime.MIDNIGHT.plus(value, unit(logical.getTIME().getUnit())).toString());
    } else if (older.startsWith("TIME")) {
      LocalDateTime moment =
          EPOCH.plus(value, older.endsWith("MILLIS") ? ChronoUnit.MILLIS : ChronoUnit.MICROS);
      cells.add(older.startsWith("TIMESTAMP") ? moment + "Z" : moment.toLocalTime().toString());
    } else if (older.startsWith("UINT")
        || (logical.isSetINTEGER() && !logical.getINTEGER().isSigned)) {
      cells.addNumber(
          Long.toUnsignedString(column.getType() == Type.INT32 ? value & 0xffffffffL : value));
    } else {
      cells.addNumber(Long.toString(value));
    }
  }

  private static void addBytes(SchemaElement column, Binary value, CellSink cells) {
    if (isDecimal(column)) {
      addDecimal(column, new BigInteger(value.getBytes()), cells);
    } else if (column.getType() == Type.INT96) {
      ByteBuffer bytes = ByteBuffer.wrap(value.getBytes()).order(ByteOrder.LITTLE_ENDIAN);
      cells.add(
          EPOCH
              .plusNanos(bytes.getLong())
              .plusDays(bytes.getInt() - JULIAN_DAY_OF_EPOCH)
              .toString());
    } else if (logical(column).isSetUUID()) {
      ByteBuffer bytes = ByteBuffer.wrap(value.getBytes());
      cells.add(new UUID(bytes.getLong(), bytes.getLong()).toString());
    } else if (logical(column).isSetFLOAT16()) {
      addReal(
          half(ByteBuffer.wrap(value.getBytes()).order(ByteOrder.LITTLE_ENDIAN).getShort()), cells);
    } else {
      cells.add(value.toStringUsingUTF8());
    }
  }

  private static double half(int bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    if (exponent == 31) {
      return fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    }
    double size =
        Math.scalb(
            (double) (exponent == 0 ? fraction : 1024 + fraction), Math.max(exponent, 1) - 25);
    return bits < 0 ? -size : size;
  }

  private static void addDecimal(SchemaElement column, BigInteger unscaled, CellSink cells) {
    int scale =
        logical(column).isSetDECIMAL()
            ? logical(column).getDECIMAL().getScale()
            : column.getScale();
    if (scale < -100 || scale > 100) {
      throw new IllegalStateException("a decimal has the scale " + scale);
    }
    cells.addNumber(new BigDecimal(unscaled, scale).toPlainString());
  }

  private static boolean isDecimal(SchemaElement column) {
    return logical(column).isSetDECIMAL() || column.getConverted_type() == ConvertedType.DECIMAL;
  }

  private static LogicalType logical(SchemaElement column) {
    return column.isSetLogicalType() ? column.getLogicalType() : NO_TYPE;
  }

  private static ChronoUnit unit(TimeUnit unit) {
    return unit.isSetMILLIS()
        ? ChronoUnit.MILLIS
        : unit.isSetMICROS() ? ChronoUnit.MICROS : ChronoUnit.NANOS;
  }
}
