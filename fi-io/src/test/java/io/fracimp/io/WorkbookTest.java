package io.fracimp.io;

import static io.fracimp.io.Fixtures.row;
import static io.fracimp.io.Fixtures.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookTest {
  private static final String TABLE = row(1, "a", "b") + row(2, 1.234, "x") + row(3, 2, "y");

  @TempDir Path folder;

  @Test
  void cellsReadAsTheyAreShown() throws IOException {
    String sheet =
        row(1, "Wave 2")
            + row(3, "id", "day", "x", "ok")
            + row(
                4,
                " s='2'><v>7</v>",
                " s='1'><v>45322</v>",
                "><f>0.1+0.2</f><v>0.30000000000000004</v>",
                " t='b'><v>1</v>")
            + row(6, " s='2'><v>12</v>", null, "1,5")
            + row(7, " s='2'><v>13</v>", null, " t='e'><f>NA()</f><v>#N/A</v>", " t='b'><v>0</v>");
    Table table = open(Options.none(), "Data", sheet).read(Variable.nominal("id"));

    assertThat(table.column("id").variable().levels()).containsExactly("007", "012", "013");
    assertThat(table.column("day").variable().levels()).containsExactly("2024-01-31");
    assertThat(values(table, "x")).containsExactly(0.3, 1.5, Double.NaN);
    assertThat(values(table, "ok")).containsExactly(1, Double.NaN, 0);
    assertThat(table.place(1)).endsWith("sheet 'Data', row 6");
  }

  @Test
  void errorsAndUncalculatedFormulasAreNotMissingValues() {
    assertThatThrownBy(
            () -> open(Options.none(), "S", TABLE + row(4, " t='e'><v>#DIV/0!</v>", "x")).read())
        .hasMessageContaining("row 4, column 'a': '#DIV/0!'");
    assertThatThrownBy(() -> open(Options.none(), "S", TABLE + row(4, "><f>1+1</f>", "x")).read())
        .hasMessageContaining("row 4, column 'a': '=1+1'");
  }

  @Test
  void theOnlyTableIsFoundAndSeveralNeedAChoice() throws IOException {
    String[] two = {"First", TABLE.replace("1.234", "5"), "Second", TABLE};

    assertThat(values(open(Options.none(), "Notes", row(1, "Read me"), "Data", TABLE).read(), "a"))
        .containsExactly(1.234, 2);
    assertThatThrownBy(() -> open(Options.none(), two))
        .hasMessageContainingAll("'First', 'Second'", "'sheet'");
    assertThat(values(open(Options.of("sheet", "second"), two).read(), "a"))
        .containsExactly(1.234, 2);
    assertThat(values(open(Options.of("sheet", 1), two).read(), "a")).containsExactly(5, 2);
    assertThatThrownBy(() -> open(Options.of("sheet", "Secnd"), two))
        .hasMessageContaining("did you mean 'Second'");
  }

  @Test
  void bombsAndDamageAreRefused() throws IOException {
    Path cut =
        Files.write(folder.resolve("cut.xlsx"), Arrays.copyOf(Fixtures.workbook("S", TABLE), 300));

    assertThatThrownBy(() -> open(Options.none(), "S", " ".repeat(40_000_000)))
        .hasMessageContaining("limit of 200 times");
    assertThatThrownBy(() -> DataFile.open(cut))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("damaged");
  }

  private DataFile open(Options options, String... sheets) throws IOException {
    return DataFile.open(
        Files.write(folder.resolve("book.xlsx"), Fixtures.workbook(sheets)), options, new Notes());
  }
}
