package io.fracimp.studies;

import io.fracimp.core.InputException;
import io.fracimp.core.Progress;
import io.fracimp.studies.catalog.Studies;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command behind {@code fi-studies/run}. */
@Command(name = "fi-studies/run", description = "Runs simulation studies.", sortOptions = false)
public final class Main implements Callable<Integer> {
  private enum Format {
    TEXT,
    CSV,
    SVG
  }

  @Parameters(paramLabel = "STUDY", description = "Names, or all. With none, they are listed.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--samples", paramLabel = "N", description = "For each scenario (default 2000).")
  private int samples = 2000;

  @Option(
      names = "--costly-samples",
      paramLabel = "N",
      description = "For replicate variances, multiple imputation and such (default: the same).")
  private @Nullable Integer costlySamples;

  @Option(names = "--format", description = "text (default), csv, or svg for a power curve.")
  private Format format = Format.TEXT;

  @Option(names = "--output", description = "A folder that also gets STUDY.csv and STUDY.svg.")
  private @Nullable Path folder;

  @Option(names = "--seed", description = "Default 1.")
  private long seed = 1;

  @Option(names = "--threads", description = "Default: all cores. It changes no result.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this.")
  boolean help;

  private final PrintWriter out;
  private final PrintWriter err;

  private Main(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
  }

  /** Runs the command. */
  public static void main(String[] args) {
    System.exit(
        execute(
            new PrintWriter(System.out, true, java.nio.charset.StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, java.nio.charset.StandardCharsets.UTF_8),
            args));
  }

  static int execute(PrintWriter out, PrintWriter err, String... args) {
    return new CommandLine(new Main(out, err))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOut(out)
        .setErr(err)
        .execute(args);
  }

  @Override
  public Integer call() {
    try {
      if (names.isEmpty()) {
        Studies.all().forEach(study -> out.printf("%-20s %s%n", study.name(), study.title()));
      } else {
        run(
            names.equals(List.of("all"))
                ? Studies.all()
                : names.stream().map(Studies::named).toList());
      }
      return 0;
    } catch (InputException e) {
      err.println("error: " + e.getMessage());
    } catch (IOException e) {
      err.println("error: cannot write to " + folder + ": " + e);
    }
    return 2;
  }

  private void run(List<Study> studies) throws IOException {
    int costly = costlySamples == null ? samples : costlySamples;
    if (samples < 2 || costly < 2 || threads < 1) {
      throw new InputException("a study needs at least 2 samples and 1 thread");
    }
    if (format == Format.SVG && (studies.size() > 1 || studies.get(0).picture().isEmpty())) {
      throw new InputException("--format svg goes with one power curve, such as thesis-figure-4.1");
    }
    if (folder != null) {
      Files.createDirectories(folder);
    }
    Runner runner = new Runner(new Runner.Effort(samples, costly, seed, threads), progress());
    boolean first = true;
    for (Study study : studies) {
      List<Row> rows = runner.run(study);
      String csv = Tables.csv(rows);
      String svg = study.picture().map(picture -> picture.apply(rows)).orElse("");
      out.print(
          switch (format) {
            case TEXT -> study.name() + ": " + study.title() + "\n" + Tables.text(rows) + "\n";
            case CSV -> first ? csv : csv.substring(csv.indexOf('\n') + 1);
            case SVG -> svg;
          });
      out.flush();
      first = false;
      if (folder != null) {
        Files.writeString(folder.resolve(study.name() + ".csv"), csv);
        if (!svg.isEmpty()) {
          Files.writeString(folder.resolve(study.name() + ".svg"), svg);
        }
      }
    }
  }

  /** Reports the end of each scenario, and every five seconds within one. */
  private Progress progress() {
    long start = System.nanoTime();
    double[] last = {0};
    return (stage, done, total) -> {
      double seconds = (System.nanoTime() - start) / 1e9;
      if (done == total || seconds > last[0] + 5) {
        last[0] = seconds;
        err.printf("%7.1f s  %s: %d of %d samples%n", seconds, stage, done, total);
      }
    };
  }
}
