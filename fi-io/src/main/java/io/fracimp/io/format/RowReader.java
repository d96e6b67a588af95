package io.fracimp.io.format;

import java.io.Closeable;
import java.io.IOException;

/** One pass over a file's rows. */
public interface RowReader extends Closeable {
  /** Puts the next row into {@code cells}, or returns false at the end. */
  boolean next(Cells cells) throws IOException;
}
