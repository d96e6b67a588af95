package io.fracimp.parquet;

import io.fracimp.io.format.CellSink;
import io.fracimp.io.format.RowReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;

/** Reads a Parquet file row by row, holding one page of each column. */
final class ParquetReader implements RowReader {
  private final FileChannel file;
  private final List<SchemaElement> columns;
  private final Iterator<RowGroup> groups;
  private final List<ColumnReader> readers = new ArrayList<>();
  private long leftInGroup;
  private long row;

  ParquetReader(FileChannel file) throws IOException {
    this.file = file;
    byte[] tail = Pages.bytes(file, file.size() - 8, 8);
    if (!Arrays.equals(Arrays.copyOfRange(tail, 4, 8), ParquetFormat.MAGIC)) {
      throw new IOException("the Parquet file is cut short, or encrypted");
    }
    int length = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
    FileMetaData footer =
        Util.readFileMetaData(
            new ByteArrayInputStream(Pages.bytes(file, file.size() - 8 - length, length)));
    this.columns = footer.getSchema().subList(1, footer.getSchemaSize());
    this.groups = footer.getRow_groups().iterator();
    for (SchemaElement column : columns) {
      if (!column.isSetType() || column.getRepetition_type() == FieldRepetitionType.REPEATED) {
        throw new IOException(
            "column '" + column.getName() + "' holds lists or records; flatten it or leave it out");
      }
    }
  }

  /** Returns any failure as one of input, since the library's are unchecked. */
  static IOException failure(Exception cause) {
    if (cause instanceof UncheckedIOException unchecked) {
      return new IOException(unchecked.getMessage(), unchecked);
    }
    return cause instanceof IOException checked
        ? checked
        : new IOException("the Parquet file is damaged (" + cause.getMessage() + ")", cause);
  }

  @Override
  public boolean next(CellSink cells) throws IOException {
    try {
      cells.start(row);
      if (row == 0) {
        columns.forEach(column -> cells.add(column.getName()));
      } else if (!readRow(cells)) {
        return false;
      }
      row++;
      return true;
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  private boolean readRow(CellSink cells) {
    while (leftInGroup <= 0) {
      if (!groups.hasNext()) {
        return false;
      }
      start(groups.next());
    }
    leftInGroup--;
    for (int column = 0; column < readers.size(); column++) {
      ColumnReader reader = readers.get(column);
      if (reader.getCurrentDefinitionLevel() < reader.getDescriptor().getMaxDefinitionLevel()) {
        cells.add("");
      } else {
        ParquetValues.add(columns.get(column), reader, cells);
      }
      reader.consume();
    }
    return true;
  }

  private void start(RowGroup group) {
    leftInGroup = group.getNum_rows();
    readers.clear();
    for (int index = 0; index < columns.size() && leftInGroup > 0; index++) {
      Pages pages = new Pages(file, group.getColumns().get(index).getMeta_data());
      if (pages.getTotalValueCount() != leftInGroup) {
        throw new IllegalStateException("its columns differ in length");
      }
      readers.add(
          new ColumnReaderImpl(
              descriptor(columns.get(index)), pages, new PrimitiveConverter() {}, null));
    }
  }

  private static ColumnDescriptor descriptor(SchemaElement column) {
    boolean optional = column.getRepetition_type() != FieldRepetitionType.REQUIRED;
    PrimitiveTypeName type =
        column.getType() == Type.BYTE_ARRAY
            ? PrimitiveTypeName.BINARY
            : PrimitiveTypeName.valueOf(column.getType().name());
    return new ColumnDescriptor(
        new String[] {column.getName()},
        new PrimitiveType(
            optional ? Repetition.OPTIONAL : Repetition.REQUIRED,
            type,
            column.getType_length(),
            column.getName()),
        0,
        optional ? 1 : 0);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
