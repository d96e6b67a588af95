package io.fracimp.io.text;

import io.fracimp.core.InputException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Puts the file system's failures into plain words. */
public final class FileErrors {
  private FileErrors() {}

  /** Refuses a path that is not an ordinary file. */
  public static void requireFile(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new InputException(
          file
              + ": "
              + (Files.isDirectory(file)
                  ? "this is a folder, not a file"
                  : Files.exists(file)
                      ? "this is a pipe or device, which cannot be read twice; save it as a file"
                      : "there is no such file"));
    }
  }

  /** Returns the error for a file that could not be read or written, as {@code verb} says. */
  public static InputException cannot(String verb, Object file, IOException cause) {
    String reason = cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      reason = "there is no such file or folder";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission is denied";
    } else if (cause instanceof EOFException) {
      reason = "it ends too early; copy or export it again";
    } else if (cause instanceof FileSystemException failure && failure.getReason() != null) {
      reason = failure.getReason();
    }
    return new InputException("cannot " + verb + " " + file + ": " + reason, cause);
  }
}
