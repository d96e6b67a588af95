package io.fracimp.io.format;

import java.io.IOException;

/**
 * Writes rows in two steps, so that the costly one can run in parallel. Only {@link #encode} must
 * be thread-safe.
 *
 * @param <T> a batch in the file's encoding
 */
public interface RowWriter<T> {
  /** Encodes a batch. Called from many threads at once. */
  T encode(Batch batch);

  /** Writes an encoded batch. Called in order, one at a time. */
  void append(T encoded) throws IOException;

  /** Ends the file, and leaves the stream open. */
  void finish() throws IOException;
}
