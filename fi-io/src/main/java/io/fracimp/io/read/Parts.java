package io.fracimp.io.read;

import io.fracimp.core.InputException;
import io.fracimp.io.format.RowReader;
import io.fracimp.io.format.TableFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A folder of files with the same columns, as Spark writes one, read as a single table. */
public final class Parts implements CellReader {
  private final TableFormat format;
  private final Iterator<Path> files;

  private @Nullable List<String> names;
  private @Nullable RowReader part;
  private long row;

  private Parts(TableFormat format, List<Path> files) {
    this.format = format;
    this.files = files.iterator();
  }

  /** Returns a folder's files of rows in the order of their names, or a file by itself. */
  public static List<Path> of(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    try (Stream<Path> all = Files.list(path)) {
      return all.filter(file -> !String.valueOf(file.getFileName()).matches("(?s)[._].*"))
          .sorted()
          .toList();
    }
  }

  static Source source(Path folder) throws IOException {
    List<Path> files = of(folder);
    for (TableFormat format : ServiceLoader.load(TableFormat.class)) {
      if (!files.isEmpty()
          && files.stream().allMatch(file -> file.toString().endsWith(format.extension()))) {
        return new Source(
            folder.toString(), Source.Shape.COLUMNS, '\0', () -> new Parts(format, files));
      }
    }
    throw new InputException(
        folder
            + " must hold the release's Parquet files and no others; reading them needs the"
            + " fi-parquet module");
  }

  @Override
  public boolean next(Cells cells) throws IOException {
    while (part == null || !part.next(cells)) {
      if (!files.hasNext()) {
        return false;
      }
      close();
      Path file = files.next();
      part = format.reader(file);
      List<String> own =
          part.next(cells)
              ? IntStream.range(0, cells.size()).mapToObj(cells::text).toList()
              : List.of();
      if (names == null) {
        names = own;
        break;
      }
      if (!names.equals(own)) {
        throw new InputException(file + " has other columns than the files before it");
      }
    }
    cells.renumber(row++);
    return true;
  }

  @Override
  public void close() throws IOException {
    if (part != null) {
      part.close();
    }
  }
}
