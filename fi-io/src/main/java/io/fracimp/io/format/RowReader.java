package io.fracimp.io.format;

import java.io.Closeable;
import java.io.IOException;

/** One pass over a file's rows. It is used by one thread, so it need not be thread-safe. */
public interface RowReader extends Closeable {
  /** Puts the next row into {@code cells}, or returns false at the end. */
  boolean next(CellSink cells) throws IOException;
}
