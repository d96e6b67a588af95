package io.fracimp.io.read;

import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.io.text.Labels;
import io.fracimp.io.text.NumberText;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** Reads one sheet of an .xlsx workbook. Formulas give their saved results. */
final class Workbook implements CellReader {
  /** Excel keeps 15 digits; those after them in the file are noise from binary fractions. */
  private static final MathContext SHOWN_DIGITS = new MathContext(15);

  private final ReadableWorkbook book;
  private final Stream<Row> stream;
  private final Iterator<Row> rows;
  private final Map<String, String> bareFormats = new HashMap<>();

  private Workbook(Path file, int sheet) throws IOException {
    book = open(file);
    try {
      stream = book.getSheet(sheet).orElseThrow().openStream();
      rows = stream.iterator();
    } catch (IOException | RuntimeException e) {
      book.close();
      throw damaged(e);
    }
  }

  static Source source(Path file, Options options, Notes notes) throws IOException {
    checkArchive(file);
    List<Sheet> sheets;
    try (ReadableWorkbook book = open(file)) {
      sheets = book.getSheets().toList();
    } catch (RuntimeException e) {
      throw damaged(e);
    }
    Sheet sheet = options.has("sheet") ? named(sheets, options) : only(file, sheets, notes);
    return new Source(
        file + ", sheet " + Labels.quote(sheet.getName()),
        Source.Shape.SHEET,
        '\0',
        () -> new Workbook(file, sheet.getIndex()));
  }

  private static ReadableWorkbook open(Path file) throws IOException {
    try {
      return new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  private static Sheet named(List<Sheet> sheets, Options options) {
    String wanted = options.requiredText("sheet");
    for (Sheet sheet : sheets) {
      if (Labels.key(sheet.getName()).equals(Labels.key(wanted))) {
        return sheet;
      }
    }
    double position = NumberText.plain(wanted);
    if (position >= 1 && position <= sheets.size() && position == (int) position) {
      return sheets.get((int) position - 1);
    }
    throw options.located(
        "sheet",
        InputException.unknown("sheet", wanted, sheets.stream().map(Sheet::getName).toList()));
  }

  /** Returns the one visible sheet that holds a table: three rows of two or more cells. */
  private static Sheet only(Path file, List<Sheet> sheets, Notes notes) throws IOException {
    if (sheets.size() == 1) {
      return sheets.get(0);
    }
    List<Sheet> tables = new ArrayList<>();
    for (Sheet sheet : sheets) {
      if (sheet.getVisibility() == SheetVisibility.VISIBLE && holdsTable(file, sheet)) {
        tables.add(sheet);
      }
    }
    if (tables.size() != 1) {
      throw new InputException(
          file
              + " has the sheets "
              + String.join(
                  ", ", sheets.stream().map(each -> Labels.quote(each.getName())).toList())
              + "; choose one with 'sheet' under [input], or with --sheet");
    }
    notes.add(
        "Sheet "
            + Labels.quote(tables.get(0).getName())
            + " of "
            + file
            + " was read, as the only visible one with a table; 'sheet' under [input] chooses"
            + " another.");
    return tables.get(0);
  }

  private static boolean holdsTable(Path file, Sheet sheet) throws IOException {
    try (Workbook reader = new Workbook(file, sheet.getIndex())) {
      Cells cells = new Cells();
      int wide = 0;
      for (int row = 0; row < 200 && wide < 3 && reader.next(cells); row++) {
        wide += Header.filled(cells) > 1 ? 1 : 0;
      }
      return wide == 3;
    }
  }

  /** Unpacks every part once, since an archive's stated sizes can lie. */
  private static void checkArchive(Path file) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
      if (zip.getEntry("[Content_Types].xml") == null
          || zip.getEntry("xl/workbook.bin") != null
          || zip.stream().noneMatch(entry -> entry.getName().startsWith("xl/"))) {
        throw new InputException(
            file
                + " is a zip archive or a document, but not an .xlsx workbook; unpack it, or save"
                + " it as .xlsx or CSV");
      }
      long packed = Files.size(file);
      long total = 0;
      long kept = 0;
      byte[] buffer = new byte[1 << 16];
      for (ZipEntry entry : Collections.list(zip.entries())) {
        // Sheets are streamed; shared strings and styles stay in memory.
        boolean stays =
            !entry.getName().contains("/worksheets/") && entry.getName().endsWith(".xml");
        try (InputStream in = zip.getInputStream(entry)) {
          for (int count = in.read(buffer); count > 0; count = in.read(buffer)) {
            total += count;
            kept += stays ? count : 0;
            Inflation.check(packed, total);
            if (kept > Runtime.getRuntime().maxMemory() / 4) {
              throw new IOException(
                  "its texts are past the limit of a quarter of Java's memory; save it as CSV, or"
                      + " raise -Xmx in JAVA_OPTS");
            }
          }
        }
      }
    } catch (ZipException | IllegalArgumentException e) {
      throw damaged(e);
    }
  }

  private static IOException damaged(Exception cause) {
    return new IOException(
        "the workbook is damaged (" + cause.getMessage() + "); save it again, or as CSV", cause);
  }

  @Override
  public boolean next(Cells cells) throws IOException {
    try {
      if (!rows.hasNext()) {
        return false;
      }
      Row row = rows.next();
      cells.start(row.getRowNum());
      for (Cell cell : row) {
        add(cell, cells);
      }
      return true;
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  private void add(@Nullable Cell cell, Cells cells) {
    Object value = cell == null ? null : cell.getValue();
    if (cell == null) {
      cells.add("");
    } else if (value instanceof BigDecimal number) {
      addNumber(cell, number, cells);
    } else if (value instanceof Boolean flag) {
      cells.add(flag ? "TRUE" : "FALSE");
    } else if (value == null && cell.getType() == CellType.FORMULA) {
      // Never calculated. An empty cell here would pass for a missing value.
      cells.add("=" + cell.getFormula());
    } else {
      cells.add(
          value != null ? value.toString() : cell.getRawValue() == null ? "" : cell.getRawValue());
    }
  }

  private void addNumber(Cell cell, BigDecimal number, Cells cells) {
    String given = cell.getDataFormatString();
    String format =
        given == null
            ? ""
            : bareFormats.computeIfAbsent(
                given,
                text -> text.replaceAll("\"[^\"]*\"|\\[[^\\]]*]|[\\\\_*].|(?i:general)", ""));
    String text = NumberText.write(number.round(SHOWN_DIGITS).doubleValue());
    if (!format.isEmpty()
        && format.matches("(?is).*[dmyh].*")
        && number.signum() >= 0
        && number.doubleValue() < 3e6) {
      LocalDateTime moment = cell.asDate().plusNanos(500_000_000).withNano(0);
      cells.add(
          number.doubleValue() < 1
              ? moment.toLocalTime().toString()
              : moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                  ? moment.toLocalDate().toString()
                  : moment.toString());
    } else if (format.length() > text.length() && format.matches("0+") && text.matches("\\d+")) {
      cells.addNumber("0".repeat(format.length() - text.length()) + text);
    } else {
      cells.addNumber(text);
    }
  }

  @Override
  public void close() throws IOException {
    try (book) {
      stream.close();
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }
}
