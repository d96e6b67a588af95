package io.fracimp.io.read;

import io.fracimp.io.format.RowReader;
import java.io.Closeable;
import java.io.IOException;

/** One pass over a file's rows, straight into the buffer that the parsers read. */
public interface CellReader extends Closeable {
  /** Puts the next row into {@code cells}, or returns false at the end. */
  boolean next(Cells cells) throws IOException;

  /** Returns the pass of an added format. */
  static CellReader of(RowReader reader) {
    return new CellReader() {
      @Override
      public boolean next(Cells cells) throws IOException {
        return reader.next(cells);
      }

      @Override
      public void close() throws IOException {
        reader.close();
      }
    };
  }
}
