package io.fracimp.studies;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... args) {
    return Main.execute(new PrintWriter(out, true), new PrintWriter(err, true), args);
  }

  @Test
  void listsTheStudies() {
    assertThat(run()).isZero();
    assertThat(out.toString()).contains("thesis-3.11", "thesis-figure-4.4", "demirtas-2");
  }

  @Test
  void writesOneCsvTableAndProgress() {
    assertThat(run("thesis-3.8", "thesis-3.8", "--samples", "3", "--format", "csv")).isZero();
    assertThat(out.toString().lines()).hasSize(13);
    assertThat(out.toString().lines().findFirst().orElseThrow().split(","))
        .contains("scenario", "n", "method", "parameter", "bias_percent", "mse", "mse_mcse")
        .contains("variance_bias_percent", "coverage", "interval_length", "failed", "printed_mse");
    assertThat(err.toString()).contains("thesis-3.8 50% n=500: 3 of 3 samples");
  }

  @Test
  void drawsAPowerCurve(@TempDir Path folder) throws Exception {
    assertThat(run("thesis-figure-4.1", "--samples", "2", "--output", folder.toString())).isZero();
    byte[] svg = Files.readAllBytes(folder.resolve("thesis-figure-4.1.svg"));
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(svg))
                .getDocumentElement()
                .getTextContent())
        .contains("FI, null variance", "SRMI5-draws, non-null variance");
    assertThat(folder.resolve("thesis-figure-4.1.csv")).content().contains("5221 gamma=0.555");
  }

  @ParameterizedTest
  @CsvSource({
    "thesis-9, thesis-9",
    "thesis-5.3 --samples 1, at least 2",
    "thesis-5.3 --samples many, --samples",
    "thesis-5.3 --format svg, power curve",
    "thesis-5.3 --output pom.xml, cannot write"
  })
  void refusesBadArgumentsBeforeAnyWork(String line, String message) {
    assertThat(run(line.split(" "))).isEqualTo(2);
    assertThat(err.toString()).contains(message).doesNotContain(" samples\n");
    assertThat(out.toString()).isEmpty();
  }
}
