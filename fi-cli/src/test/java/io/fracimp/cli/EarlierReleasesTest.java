package io.fracimp.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Published files must open in every later version. If this fails, mend the reader, not them. */
class EarlierReleasesTest {
  static final Path FIXTURES = Path.of("src/test/resources/io/fracimp/cli/format-1");

  @ParameterizedTest
  @CsvSource({
    "rows.csv, rows-expected.csv",
    "typed.parquet, rows-expected.csv",
    "spark, rows-expected.csv",
    "long.csv, long-expected.csv"
  })
  void formatOneGivesTheFiguresOfR(String release, String expected) throws IOException {
    Map<String, double[]> figures =
        Cli.ok("analyze", FIXTURES.resolve(release), FIXTURES.resolve("job.toml"), "--format=csv")
            .figures();
    List<String> lines = Files.readAllLines(FIXTURES.resolve(expected));

    assertThat(figures).hasSize(lines.size() - 1);
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",", -1);
      assertThat(figures.get(cells[0]))
          .as(cells[0])
          .startsWith(
              new double[] {Double.parseDouble(cells[1]), Double.parseDouble(cells[2])},
              within(1e-10));
    }
  }
}
