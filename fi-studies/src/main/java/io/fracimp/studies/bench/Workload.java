package io.fracimp.studies.bench;

import io.fracimp.core.math.RandomStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes the benchmarks' data in a temporary folder, and times programs on it, start-up included.
 */
final class Workload implements AutoCloseable {
  private static final int RUNS = 5;

  private final Path root;
  private final Path source;
  private final Path folder;

  /** An R script's output: lines that start with a task and its seconds. */
  record Timings(String output) {
    double seconds(String task) {
      return output
          .lines()
          .map(line -> line.split(" ", -1))
          .filter(words -> words[0].equals(task))
          .mapToDouble(words -> Double.parseDouble(words[1]))
          .findFirst()
          .orElseThrow(
              () -> new IllegalStateException("R printed no time for " + task + ":\n" + output));
    }
  }

  Workload(Path root, Path source) throws IOException, InterruptedException {
    this.root = root;
    this.source = source;
    this.folder = Files.createTempDirectory("fracimp-bench");
    // Builds the program, so that no timing includes that.
    execute("", List.of(root.resolve("fracimp").toString(), "plugins"));
  }

  Path reference(String file) {
    return source.resolve("reference").resolve(file);
  }

  /** Returns the job on a survey of this many units. */
  Path survey(int units) throws IOException, InterruptedException {
    Path job = folder.resolve(units + "/survey.toml");
    if (!Files.exists(job)) {
      Path own = Files.createDirectories(folder.resolve(Integer.toString(units)));
      rscript(source.resolve("bench/make-survey.R"), units, own);
      Files.copy(source.resolve("bench/survey.toml"), job);
    }
    return job;
  }

  /**
   * Returns a jackknife job on 2,000 units with four related three-level items, each a quarter
   * missing.
   */
  Path fourItems() throws IOException {
    RandomStream random = RandomStream.of(1, "four items");
    List<String> lines = new ArrayList<>(List.of("a,b,c,d"));
    for (int unit = 0; unit < 2000; unit++) {
      double trait = random.normal();
      lines.add(
          IntStream.range(0, 4)
              .mapToObj(
                  item ->
                      random.uniform() < 0.25
                          ? "NA"
                          : Long.toString(
                              Math.max(
                                  1, Math.min(3, Math.round(2 + 0.6 * (trait + random.normal()))))))
              .collect(Collectors.joining(",")));
    }
    Files.write(folder.resolve("items.csv"), lines);
    return Files.writeString(
        folder.resolve("items.toml"),
        """
        data = "items.csv"
        variables.a = { type = "ordinal", levels = [1, 2, 3] }
        variables.b = { type = "ordinal", levels = [1, 2, 3] }
        variables.c = { type = "ordinal", levels = [1, 2, 3] }
        variables.d = { type = "ordinal", levels = [1, 2, 3] }
        imputation.impute = ["a", "b", "c", "d"]
        variance.method = "jackknife"
        analysis = [{ estimand = "association", of = ["a", "d"] }]
        """);
  }

  /** Returns the median time of several runs of a job. */
  double median(Path job, String javaOptions, String... settings)
      throws IOException, InterruptedException {
    double[] seconds = new double[RUNS];
    for (int run = 0; run < RUNS; run++) {
      seconds[run] = time(job, javaOptions, List.of(), settings);
    }
    return median(seconds);
  }

  static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  double onThreads(Path job, int threads, String... settings)
      throws IOException, InterruptedException {
    return time(job, "", List.of("--threads", Integer.toString(threads)), settings);
  }

  /** Returns the time of one run that writes a release file. */
  double release(Path job, String javaOptions, String... settings)
      throws IOException, InterruptedException {
    Path file = folder.resolve("release.csv");
    double seconds = time(job, javaOptions, List.of("--release", file.toString()), settings);
    Files.delete(file);
    return seconds;
  }

  Timings peer(int units, String task) throws IOException, InterruptedException {
    return new Timings(
        rscript(source.resolve("bench/peers.R"), survey(units).resolveSibling("."), task));
  }

  double ownPeer(String task, Path file) throws IOException, InterruptedException {
    return new Timings(rscript(root.resolve("fi-studies/peers.R"), task, file)).seconds(task);
  }

  private static String rscript(Object... words) throws IOException, InterruptedException {
    return execute(
        "", Stream.concat(Stream.of("Rscript"), Stream.of(words).map(Object::toString)).toList());
  }

  private double time(Path job, String javaOptions, List<String> flags, String... settings)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of(root.resolve("fracimp").toString(), "run", job.toString()));
    command.addAll(flags);
    Arrays.stream(settings).forEach(setting -> command.addAll(List.of("--set", setting)));
    long start = System.nanoTime();
    execute(javaOptions, command);
    return (System.nanoTime() - start) / 1e9;
  }

  private static String execute(String javaOptions, List<String> command)
      throws IOException, InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("JAVA_OPTS", javaOptions);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " failed:\n" + output);
    }
    return output;
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
