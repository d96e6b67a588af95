package io.fracimp.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fracimp.core.InputException;
import io.fracimp.io.text.CsvText;
import io.fracimp.io.text.NumberText;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class ReaderPropertiesTest {
  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.of(
            "a", "b", "A", "1", "23", "456", ".", ",", ",", ";", "\t", "\n", "\n", "\r", "\"", " ",
            "-", "e", "NA", "é", "\0", "\ufeff", "sep=", "Total", "'", "=", "+", "@")
        .list()
        .ofMaxSize(40)
        .map(parts -> String.join("", parts));
  }

  @Property(seed = "1", tries = 1500)
  void anyTextGivesATableOrACleanError(@ForAll("scraps") String text, @ForAll boolean header)
      throws IOException {
    readsOrRefuses(((header ? "x,y\n" : "") + text).getBytes(UTF_8));
  }

  @Property(seed = "2", tries = 150)
  void anyDamageToAnArchiveGivesATableOrACleanError(
      @ForAll @Size(min = 1, max = 3) List<@IntRange(max = 100_000) Integer> places,
      @ForAll byte value,
      @ForAll boolean book)
      throws IOException {
    byte[] bytes =
        book
            ? Fixtures.workbook("S", Fixtures.row(1, "a", "b") + Fixtures.row(2, 1, "x"))
            : Fixtures.gzip("a,b\n1,x\n".getBytes(UTF_8));
    places.forEach(place -> bytes[place % bytes.length] = value);
    readsOrRefuses(bytes);
  }

  @Property(seed = "3")
  void numbersReadAsTheJdkReadsThem(@ForAll long digits, @ForAll @IntRange(max = 20) int decimals) {
    String text = BigDecimal.valueOf(digits, decimals).toPlainString();

    assertThat(NumberText.plain(text)).isEqualTo(Double.parseDouble(text));
  }

  @Property(seed = "4")
  void writtenNumbersReadBack(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9e3779b97f4a7c15L);
    Assume.that(Double.isFinite(value));

    assertThat(NumberText.plain(NumberText.write(value))).isEqualTo(value);
  }

  @Property(seed = "5")
  void theFormulaGuardIsReversible(@ForAll("scraps") String text) {
    assertThat(CsvText.unguard(CsvText.guard(text))).isEqualTo(text);
    assertThat(CsvText.guard(text)).doesNotStartWith("=").doesNotStartWith("@");
  }

  private static void readsOrRefuses(byte[] bytes) throws IOException {
    Path file = Files.write(Files.createTempFile("table", ".csv"), bytes);
    try {
      assertThat(DataFile.open(file).read().size()).isPositive();
    } catch (InputException e) {
      assertThat(e).hasMessageContaining(file.toString());
    } finally {
      Files.delete(file);
    }
  }
}
