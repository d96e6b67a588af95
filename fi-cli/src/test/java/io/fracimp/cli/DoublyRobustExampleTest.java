package io.fracimp.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoublyRobustExampleTest {
  private static final Path CLINIC = Path.of("..", "examples", "clinic");

  private static List<String> blocks(String language) throws IOException {
    return Cli.listings("doubly-robust.md", language);
  }

  @ParameterizedTest
  @CsvSource({"0, dropout.toml", "1, effect.toml"})
  void thePageShowsTheJobAndWhatItPrints(int example, String name) throws IOException {
    assertThat(Files.readString(CLINIC.resolve(name))).contains(blocks("toml").get(example));
    assertThat(Cli.ok("run", CLINIC.resolve(name)).out()).contains(blocks("text").get(example));
  }

  @ParameterizedTest
  @CsvSource({
    "dropout.toml, strategy=doubly-robust",
    "effect.toml, strategy=doubly-robust",
    "dropout.toml, method=augmented",
    "effect.toml, method=augmented",
    "effect.toml, strategy=ipw"
  })
  void theReleaseAloneGivesTheSameResults(String name, String key, @TempDir Path folder) {
    Path job = CLINIC.resolve(name);
    Path release = folder.resolve("release.csv");
    Map<String, double[]> run =
        Cli.ok(
                "run",
                job,
                "--set",
                "imputation." + key,
                "--set",
                "variance.method=bootstrap",
                "--set",
                "variance.replicates=10",
                "--release",
                release,
                "--format",
                "csv")
            .figures();
    Map<String, double[]> analysed = Cli.ok("analyze", release, job, "--format", "csv").figures();
    assertThat(analysed.keySet()).isNotEmpty().isEqualTo(run.keySet());
    run.forEach(
        (term, figures) -> assertThat(analysed.get(term)).containsExactly(figures, within(1e-9)));
  }
}
