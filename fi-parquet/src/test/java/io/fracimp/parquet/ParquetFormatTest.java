package io.fracimp.parquet;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fracimp.core.InputException;
import io.fracimp.core.Table;
import io.fracimp.io.DataFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files come from make-fixtures.py. Writing is tested with whole releases, in fi-cli. */
class ParquetFormatTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"snappy", "gzip", "zstd", "lz4"})
  void readsWhatArrowWrote(String name) throws IOException {
    Table table = read(bytes(name));

    assertThat(table.column("label").variable().levels()).containsExactly("007", "på", "x");
    assertThat(values(table, "label")).containsExactly(1, NaN, 0, 1, 2);
    assertThat(values(table, "real")).containsExactly(1.234, NaN, NaN, -2e-9, 5);
    assertThat(values(table, "single")).containsExactly(0.1, 2, 3, 4, NaN);
    assertThat(values(table, "unsigned")).containsExactly(4e9, 1, 2, NaN, 0);
    assertThat(values(table, "money")).containsExactly(12.5, NaN, -0.05, 0, 1);
    assertThat(values(table, "flag")).containsExactly(1, 0, NaN, 1, 1);
    assertThat(table.column("day").variable().levels()).containsExactly("2024-01-31");
    assertThat(table.column("moment").variable().levels()).containsExactly("2024-01-31T08:30");
    assertThat(table.place(3)).endsWith("row 4");
  }

  @Test
  void refusesLists() {
    assertThatThrownBy(() -> read(bytes("nested"))).hasMessageContaining("'answers' holds lists");
  }

  @Test
  void damageGivesATableOrACleanError() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 400; trial++) {
      byte[] bytes = bytes(trial % 2 == 0 ? "snappy" : "zstd");
      for (int hit = 0; hit < 3; hit++) {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
      try {
        assertThat(read(bytes).size()).isPositive();
      } catch (InputException e) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  private static byte[] bytes(String name) throws IOException {
    try (InputStream in = ParquetFormatTest.class.getResourceAsStream(name + ".parquet")) {
      return in.readAllBytes();
    }
  }

  private Table read(byte[] bytes) throws IOException {
    return DataFile.open(Files.write(folder.resolve("data.parquet"), bytes)).read();
  }

  private static double[] values(Table table, String column) {
    return IntStream.range(0, table.size()).mapToDouble(table.column(column)::value).toArray();
  }
}
