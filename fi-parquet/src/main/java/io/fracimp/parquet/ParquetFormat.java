package io.fracimp.parquet;

import io.fracimp.io.format.Batch;
import io.fracimp.io.format.RowReader;
import io.fracimp.io.format.RowWriter;
import io.fracimp.io.format.TableFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Parquet files with flat columns. It is found as a service, and need not be named in code. */
public final class ParquetFormat implements TableFormat {
  static final byte[] MAGIC = "PAR1".getBytes(StandardCharsets.US_ASCII);

  /** Creates the format. */
  public ParquetFormat() {}

  @Override
  public String extension() {
    return ".parquet";
  }

  @Override
  public boolean recognises(byte[] head) {
    return Arrays.equals(Arrays.copyOf(head, MAGIC.length), MAGIC);
  }

  @Override
  public RowReader reader(Path file) throws IOException {
    FileChannel channel = FileChannel.open(file);
    try {
      return new ParquetReader(channel);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw ParquetReader.failure(e);
    }
  }

  @Override
  public RowWriter<?> writer(OutputStream out, List<Batch.Field> fields) throws IOException {
    return new ParquetWriter(out, fields);
  }
}
