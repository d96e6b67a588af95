package io.fracimp.parquet;

import io.airlift.compress.snappy.SnappyCompressor;
import io.fracimp.io.format.Batch;
import io.fracimp.io.format.RowWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.bytes.LittleEndianDataOutputStream;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesWriter;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/**
 * Writes optional doubles and strings, plainly encoded under Snappy: one page a column and batch.
 */
final class ParquetWriter implements RowWriter<ParquetWriter.Encoded> {
  private static final int GROUP_BYTES = 32 << 20;

  private final OutputStream out;
  private final List<Batch.Field> fields;
  private final List<Encoded> waiting = new ArrayList<>();
  private final List<RowGroup> groups = new ArrayList<>();
  private long waitingBytes;
  private long position = ParquetFormat.MAGIC.length;

  /** A page with its header, and the size that both would have unpacked. */
  record Page(byte[] stored, int unpackedSize) {}

  record Encoded(int rows, List<Page> pages) {}

  ParquetWriter(OutputStream out, List<Batch.Field> fields) throws IOException {
    this.out = out;
    this.fields = fields;
    if (fields.stream().map(Batch.Field::name).distinct().count() < fields.size()) {
      throw new IOException(
          "two columns have one name, which Parquet forbids; rename or drop them");
    }
    out.write(ParquetFormat.MAGIC);
  }

  @Override
  public Encoded encode(Batch batch) {
    SnappyCompressor snappy = new SnappyCompressor();
    List<Page> pages = new ArrayList<>();
    try {
      for (int field = 0; field < fields.size(); field++) {
        pages.add(page(body(batch, field), batch.size(), snappy));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Encoded(batch.size(), pages);
  }

  /** Returns which rows have a value, and then the values. */
  private byte[] body(Batch batch, int field) throws IOException {
    ByteArrayOutputStream values = new ByteArrayOutputStream(Double.BYTES * batch.size());
    try (var present =
            new RunLengthBitPackingHybridValuesWriter(
                1, 64, 1 << 16, HeapByteBufferAllocator.getInstance());
        var data = new LittleEndianDataOutputStream(values)) {
      if (fields.get(field).numeric()) {
        for (double number : batch.numbers(field)) {
          present.writeBoolean(Double.isFinite(number));
          if (Double.isFinite(number)) {
            data.writeDouble(number);
          }
        }
      } else {
        for (String text : batch.texts(field)) {
          present.writeBoolean(text != null);
          if (text != null) {
            byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
            data.writeInt(bytes.length);
            data.write(bytes);
          }
        }
      }
      ByteArrayOutputStream body = new ByteArrayOutputStream(values.size() + 64);
      present.getBytes().writeAllTo(body);
      values.writeTo(body);
      return body.toByteArray();
    }
  }

  private static Page page(byte[] body, int rows, SnappyCompressor snappy) throws IOException {
    byte[] packed = new byte[snappy.maxCompressedLength(body.length)];
    int size = snappy.compress(body, 0, body.length, packed, 0, packed.length);
    ByteArrayOutputStream page = new ByteArrayOutputStream(size + 32);
    Util.writePageHeader(
        new PageHeader(PageType.DATA_PAGE, body.length, size)
            .setData_page_header(
                new DataPageHeader(rows, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
        page);
    int unpackedSize = page.size() + body.length;
    page.write(packed, 0, size);
    return new Page(page.toByteArray(), unpackedSize);
  }

  @Override
  public void append(Encoded encoded) throws IOException {
    waiting.add(encoded);
    waitingBytes += encoded.pages.stream().mapToLong(page -> page.stored.length).sum();
    if (waitingBytes >= GROUP_BYTES) {
      writeGroup();
    }
  }

  @Override
  public void finish() throws IOException {
    if (!waiting.isEmpty()) {
      writeGroup();
    }
    List<SchemaElement> schema =
        new ArrayList<>(List.of(new SchemaElement("release").setNum_children(fields.size())));
    for (Batch.Field field : fields) {
      SchemaElement column =
          new SchemaElement(field.name())
              .setType(type(field))
              .setRepetition_type(FieldRepetitionType.OPTIONAL);
      schema.add(
          field.numeric()
              ? column
              : column
                  .setConverted_type(ConvertedType.UTF8)
                  .setLogicalType(LogicalType.STRING(new StringType())));
    }
    long rows = groups.stream().mapToLong(RowGroup::getNum_rows).sum();
    ByteArrayOutputStream footer = new ByteArrayOutputStream();
    Util.writeFileMetaData(
        new FileMetaData(1, schema, rows, groups).setCreated_by("fracimp"), footer);
    footer.writeTo(out);
    BytesUtils.writeIntLittleEndian(out, footer.size());
    out.write(ParquetFormat.MAGIC);
  }

  private void writeGroup() throws IOException {
    long rows = waiting.stream().mapToLong(Encoded::rows).sum();
    long groupSize = 0;
    List<ColumnChunk> chunks = new ArrayList<>();
    for (int field = 0; field < fields.size(); field++) {
      long start = position;
      long unpackedSize = 0;
      for (Encoded batch : waiting) {
        Page page = batch.pages.get(field);
        out.write(page.stored);
        position += page.stored.length;
        unpackedSize += page.unpackedSize;
      }
      groupSize += unpackedSize;
      chunks.add(
          new ColumnChunk(0)
              .setMeta_data(
                  new ColumnMetaData(
                      type(fields.get(field)),
                      List.of(Encoding.PLAIN, Encoding.RLE),
                      List.of(fields.get(field).name()),
                      CompressionCodec.SNAPPY,
                      rows,
                      unpackedSize,
                      position - start,
                      start)));
    }
    groups.add(new RowGroup(chunks, groupSize, rows));
    waiting.clear();
    waitingBytes = 0;
  }

  private static Type type(Batch.Field field) {
    return field.numeric() ? Type.DOUBLE : Type.BYTE_ARRAY;
  }
}
