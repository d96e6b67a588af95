package io.fracimp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What needs a JVM of its own. */
class ProcessTest {
  @TempDir Path folder;

  @Test
  void theExampleIsItsGeneratorsOutputAndItsJobRuns() throws Exception {
    Path made = folder.resolve("survey.csv");

    assertThat(java(Cli.EXAMPLE.resolve("MakeSurvey.java"), made).status()).isZero();
    assertThat(made).hasSameBinaryContentAs(Cli.EXAMPLE.resolve("survey.csv"));
    assertThat(Cli.ok("run", Cli.EXAMPLE.resolve("job.toml"), "--format", "csv").out())
        .contains("health,health=poor,0.12");
  }

  @Test
  void aZipBombIsRefusedUnderASmallHeap() throws Exception {
    Path bomb = folder.resolve("bomb.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(bomb))) {
      zip.putNextEntry(new ZipEntry("[Content_Types].xml"));
      zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      repeat(zip, "<si><t>a</t></si>", 5_000_000);
    }

    assertRefused(bomb, "past the limit");
  }

  @Test
  void tooManyRowsForTheHeapAreRefused() throws Exception {
    Path large = folder.resolve("large.csv");
    try (OutputStream out = Files.newOutputStream(large)) {
      out.write("a,b,c,d,e,f,g,h\n".getBytes(UTF_8));
      repeat(out, "1,2,3,4,5,6,7,8\n", 600_000);
    }

    assertRefused(large, "JAVA_OPTS");
  }

  private void assertRefused(Path data, String message) throws Exception {
    Cli failed =
        java(
            "-Xmx32m",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "run",
            data,
            "--continuous",
            "a,b,c,d,e,f,g,h");

    assertThat(failed.status()).isEqualTo(2);
    assertThat(failed.err()).contains(message).doesNotContain("\tat ");
  }

  private static void repeat(OutputStream out, String text, int times) throws IOException {
    byte[] thousand = text.repeat(1000).getBytes(UTF_8);
    for (int done = 0; done < times; done += 1000) {
      out.write(thousand);
    }
  }

  private static Cli java(Object... words) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1"));
    for (Object word : words) {
      command.add(word.toString());
    }
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Cli(process.waitFor(), "", output);
  }
}
