package io.fracimp.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, read and unpacked as they are needed. */
final class Pages implements PageReader {
  private final FileChannel file;
  private final ColumnMetaData chunk;
  private long position;

  Pages(FileChannel file, ColumnMetaData chunk) {
    this.file = file;
    this.chunk = chunk;
    long dictionary = chunk.getDictionary_page_offset();
    this.position =
        dictionary > 0
            ? Math.min(dictionary, chunk.getData_page_offset())
            : chunk.getData_page_offset();
  }

  /** Reads a range of the file. */
  static byte[] bytes(FileChannel file, long position, int length) throws IOException {
    if (position < 0 || length < 0 || position + length > file.size()) {
      throw new EOFException();
    }
    byte[] bytes = new byte[bounded(length)];
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    while (buffer.hasRemaining()) {
      if (file.read(buffer, position + buffer.position()) < 0) {
        throw new EOFException();
      }
    }
    return bytes;
  }

  private static int bounded(int length) throws IOException {
    if (length > Runtime.getRuntime().maxMemory() / 8) {
      throw new IOException(
          "a Parquet page is past the limit of an eighth of Java's memory; if the file is sound,"
              + " raise -Xmx in JAVA_OPTS");
    }
    return length;
  }

  @Override
  public long getTotalValueCount() {
    return chunk.getNum_values();
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    try {
      long start = position;
      PageHeader header = header();
      if (!header.isSetDictionary_page_header()) {
        position = start;
        return null;
      }
      DictionaryPageHeader page = header.getDictionary_page_header();
      if (page.getNum_values() > header.getUncompressed_page_size()) {
        throw new IllegalStateException("a dictionary has more values than bytes");
      }
      return new DictionaryPage(
          unpacked(header.getCompressed_page_size(), header.getUncompressed_page_size()),
          page.getNum_values(),
          encoding(page.getEncoding()));
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  @Override
  public DataPage readPage() {
    try {
      PageHeader header = header();
      if (header.isSetData_page_header_v2()) {
        return secondVersion(header, header.getData_page_header_v2());
      }
      DataPageHeader page = header.getData_page_header();
      return new DataPageV1(
          unpacked(header.getCompressed_page_size(), header.getUncompressed_page_size()),
          page.getNum_values(),
          header.getUncompressed_page_size(),
          null,
          encoding(page.getRepetition_level_encoding()),
          encoding(page.getDefinition_level_encoding()),
          encoding(page.getEncoding()));
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  private DataPage secondVersion(PageHeader header, DataPageHeaderV2 page) throws IOException {
    BytesInput repetitions = BytesInput.from(take(page.getRepetition_levels_byte_length()));
    BytesInput definitions = BytesInput.from(take(page.getDefinition_levels_byte_length()));
    int levels = page.getRepetition_levels_byte_length() + page.getDefinition_levels_byte_length();
    int stored = header.getCompressed_page_size() - levels;
    return DataPageV2.uncompressed(
        page.getNum_rows(),
        page.getNum_nulls(),
        page.getNum_values(),
        repetitions,
        definitions,
        encoding(page.getEncoding()),
        page.isIs_compressed()
            ? unpacked(stored, header.getUncompressed_page_size() - levels)
            : BytesInput.from(take(stored)),
        null);
  }

  private PageHeader header() throws IOException {
    // Not closed, for that would close the file.
    InputStream in =
        new BufferedInputStream(Channels.newInputStream(file.position(position)), 256) {
          @Override
          public synchronized int read(byte[] into, int offset, int length) throws IOException {
            int read = super.read(into, offset, length);
            position += Math.max(0, read);
            return read;
          }
        };
    return Util.readPageHeader(in);
  }

  private byte[] take(int length) throws IOException {
    byte[] bytes = bytes(file, position, length);
    position += length;
    return bytes;
  }

  private BytesInput unpacked(int stored, int size) throws IOException {
    byte[] packed = take(stored);
    if (stored == 0) {
      return BytesInput.empty();
    }
    return BytesInput.from(
        switch (chunk.getCodec()) {
          case UNCOMPRESSED -> packed;
          case SNAPPY -> unpack(new SnappyDecompressor(), packed, size);
          case ZSTD -> unpack(new ZstdDecompressor(), packed, size);
          case LZ4_RAW -> unpack(new Lz4Decompressor(), packed, size);
          case GZIP -> {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
              yield in.readNBytes(bounded(size));
            }
          }
          default ->
              throw new IOException(
                  "it is compressed with "
                      + chunk.getCodec()
                      + "; write it with snappy, gzip or zstd");
        });
  }

  private static byte[] unpack(Decompressor codec, byte[] packed, int size) throws IOException {
    byte[] bytes = new byte[bounded(size)];
    if (codec.decompress(packed, 0, packed.length, bytes, 0, size) != size) {
      throw new IllegalStateException("a page is shorter than it says");
    }
    return bytes;
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
    return Encoding.valueOf(stored.name());
  }
}
