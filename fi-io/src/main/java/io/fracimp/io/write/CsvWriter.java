package io.fracimp.io.write;

import io.fracimp.io.format.Batch;
import io.fracimp.io.format.RowWriter;
import io.fracimp.io.text.CsvText;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV, plain or as one gzip member. Each batch is deflated alone and flushed to a byte
 * boundary, so batches compress in parallel and their pieces join into one stream.
 */
public final class CsvWriter implements RowWriter<CsvWriter.Encoded> {
  private static final byte[] GZIP_HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, (byte) 0xff};
  private static final short LAST_DEFLATE_BLOCK = 3;
  private static final int RECENT_BITS = 12;

  private final OutputStream out;
  private final List<Batch.Field> fields;
  private final boolean gzip;
  private final CRC32 checksum = new CRC32();
  private long length;

  /** A batch's text, and the bytes that stand for it in the file. */
  public record Encoded(ByteBuffer text, ByteBuffer stored) {}

  /** Starts the file with its header. */
  public CsvWriter(OutputStream out, List<Batch.Field> fields, boolean gzip) throws IOException {
    this.out = out;
    this.fields = fields;
    this.gzip = gzip;
    if (gzip) {
      out.write(GZIP_HEADER);
    }
    CsvText header = new CsvText(1024);
    fields.forEach(field -> header.text(field.name()));
    header.endRow();
    append(stored(header));
  }

  @Override
  public Encoded encode(Batch batch) {
    int width = fields.size();
    double[][] numbers = new double[width][0];
    @Nullable String[][] texts = new String[width][0];
    for (int field = 0; field < width; field++) {
      if (fields.get(field).numeric()) {
        numbers[field] = batch.numbers(field);
      } else {
        texts[field] = batch.texts(field);
      }
    }
    CsvText csv = new CsvText(12 * width * batch.size());
    Recent recent = new Recent();
    for (int row = 0; row < batch.size(); row++) {
      for (int field = 0; field < width; field++) {
        if (numbers[field].length == 0) {
          csv.text(texts[field][row]);
        } else {
          recent.write(numbers[field][row], csv);
        }
      }
      csv.endRow();
    }
    return stored(csv);
  }

  /**
   * Where recent numbers stand in the text. Most recur, and copying is far cheaper than formatting.
   */
  private static final class Recent {
    private final long[] bits = new long[1 << RECENT_BITS];
    private final int[] from = new int[1 << RECENT_BITS];
    private final int[] to = new int[1 << RECENT_BITS];

    void write(double value, CsvText csv) {
      long key = Double.doubleToRawLongBits(value);
      int slot = (int) ((key * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - RECENT_BITS));
      if (bits[slot] == key && to[slot] > 0) {
        csv.repeat(from[slot], to[slot]);
      } else {
        bits[slot] = key;
        from[slot] = csv.size();
        csv.number(value);
        to[slot] = csv.size();
      }
    }
  }

  private Encoded stored(CsvText csv) {
    if (!gzip) {
      return new Encoded(csv.bytes(), csv.bytes());
    }
    Deflater deflater = new Deflater(Deflater.BEST_SPEED, true);
    try {
      deflater.setInput(csv.bytes());
      byte[] packed = new byte[csv.size() / 2 + 64];
      int size = deflater.deflate(packed, 0, packed.length, Deflater.SYNC_FLUSH);
      while (size == packed.length) {
        packed = Arrays.copyOf(packed, 2 * size);
        size += deflater.deflate(packed, size, size, Deflater.SYNC_FLUSH);
      }
      return new Encoded(csv.bytes(), ByteBuffer.wrap(packed, 0, size));
    } finally {
      deflater.end();
    }
  }

  @Override
  @SuppressWarnings("ByteBufferBackingArray") // Made above, by wrapping an array from its start.
  public void append(Encoded encoded) throws IOException {
    out.write(encoded.stored().array(), 0, encoded.stored().limit());
    if (gzip) {
      length += encoded.text().limit();
      checksum.update(encoded.text());
    }
  }

  @Override
  public void finish() throws IOException {
    if (gzip) {
      byte[] trailer = new byte[10];
      ByteBuffer.wrap(trailer)
          .order(ByteOrder.LITTLE_ENDIAN)
          .putShort(LAST_DEFLATE_BLOCK)
          .putInt((int) checksum.getValue())
          .putInt((int) length);
      out.write(trailer);
    }
  }
}
