package io.fracimp.studies;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * What a paper prints for one row. A value keeps its printed digits, and so its rounding.
 *
 * @param samples the paper's number of samples
 */
record Printed(int samples, Map<Figure, BigDecimal> figures) {
  /** The columns of the resource that name a row. The number of samples and the figures follow. */
  private static final int KEY = 5;

  /** With fewer samples than this, Monte Carlo errors are too rough to measure a distance by. */
  private static final int FEWEST_SAMPLES = 100;

  static final Map<List<String>, Printed> ALL = read();

  static List<String> key(Row row) {
    return List.of(row.study(), row.scenario(), "" + row.n(), row.method(), row.parameter());
  }

  static Printed of(Row row) {
    return ALL.getOrDefault(key(row), new Printed(0, Map.of()));
  }

  /**
   * Returns the largest distance of a row's figures from the printed ones, in standard errors of
   * the difference. The paper's error is taken to be ours at its number of samples, plus its
   * rounding. The papers print biases without a sign.
   */
  double distance(Row row) {
    if (row.samples() - row.failed() < FEWEST_SAMPLES) {
      return Double.NaN;
    }
    return figures.entrySet().stream()
        .mapToDouble(entry -> distance(row, entry.getKey(), entry.getValue()))
        .max()
        .orElse(Double.NaN);
  }

  private double distance(Row row, Figure figure, BigDecimal printed) {
    Measured ours = row.get(figure);
    double both = 1 + (row.samples() - row.failed()) / (double) samples;
    double step = printed.ulp().doubleValue();
    return Math.abs(Math.abs(ours.value()) - printed.abs().doubleValue())
        / Math.sqrt(ours.error() * ours.error() * both + step * step / 12);
  }

  private static Map<List<String>, Printed> read() {
    List<List<String>> lines;
    try (InputStream in =
        Objects.requireNonNull(Printed.class.getResourceAsStream("printed.csv"))) {
      lines =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .map(line -> List.of(line.split(",", -1)))
              .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Map<List<String>, Printed> all = new HashMap<>();
    for (List<String> cells : lines.subList(1, lines.size())) {
      Map<Figure, BigDecimal> figures = new EnumMap<>(Figure.class);
      for (int i = KEY + 1; i < cells.size(); i++) {
        if (!cells.get(i).isEmpty()) {
          figures.put(
              Figure.valueOf(lines.get(0).get(i).toUpperCase(Locale.ROOT)),
              new BigDecimal(cells.get(i)));
        }
      }
      all.put(cells.subList(0, KEY), new Printed(Integer.parseInt(cells.get(KEY)), figures));
    }
    return Map.copyOf(all);
  }
}
