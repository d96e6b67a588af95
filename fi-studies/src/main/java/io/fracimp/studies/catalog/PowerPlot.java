package io.fracimp.studies.catalog;

import com.google.errorprone.annotations.FormatMethod;
import io.fracimp.studies.Figure;
import io.fracimp.studies.Measured;
import io.fracimp.studies.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Draws each method's rejection rate against the true gamma. */
final class PowerPlot {
  /** Okabe and Ito's colours, which suit readers who are colour-blind. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#000000", "#d55e00", "#009e73", "#cc79a7", "#e69f00");

  private static final List<String> DASHES = List.of("none", "6 4", "none", "2 3");

  private final StringBuilder svg = new StringBuilder();

  private PowerPlot() {}

  /** Takes rows whose scenarios are in the order of the gammas. */
  static String svg(String title, double[] gammas, List<Row> rows) {
    Map<String, List<Row>> curves =
        rows.stream()
            .filter(row -> row.method().equals("FI") || row.parameter().equals("non-null"))
            .collect(
                Collectors.groupingBy(
                    row -> row.method() + ", " + row.parameter() + " variance",
                    LinkedHashMap::new,
                    Collectors.toList()));
    PowerPlot plot = new PowerPlot();
    plot.frame(title);
    int index = 0;
    for (Map.Entry<String, List<Row>> curve : curves.entrySet()) {
      plot.curve(index++, curve.getKey(), gammas, curve.getValue());
    }
    return plot.svg + "</svg>\n";
  }

  private void frame(String title) {
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='560' height='400' viewBox='0 0 560 400'"
            + " font-family='sans-serif' font-size='12'>");
    add("<title>%s</title><rect width='560' height='400' fill='white'/>", title);
    add("<text x='60' y='24' font-size='14'>%s</text>", title);
    for (int percent = 0; percent <= 100; percent += 25) {
      add("<path d='M60 %.1fH540' stroke='#ddd'/>", y(percent));
      add("<text x='52' y='%.1f' text-anchor='end'>%d</text>", y(percent) + 4, percent);
    }
    for (int tenth = 0; tenth <= 6; tenth++) {
      add("<text x='%.1f' y='358' text-anchor='middle'>0.%d</text>", x(tenth / 10.0), tenth);
    }
    add("<path d='M60 %.1fH540' stroke='#666' stroke-dasharray='3 3'/>", y(5));
    add("<text x='52' y='%.1f' text-anchor='end'>5</text>", y(5) + 4);
    add(
        "<text x='300' y='384' text-anchor='middle'>True gamma (bars: two Monte Carlo standard"
            + " errors)</text>");
    add("<text transform='translate(18 190) rotate(-90)' text-anchor='middle'>Rejected, %%</text>");
  }

  private void curve(int index, String label, double[] gammas, List<Row> rows) {
    String colour = COLOURS.get(index % COLOURS.size());
    String dashes = DASHES.get(index % DASHES.size());
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < rows.size(); i++) {
      Measured rate = rows.get(i).get(Figure.REJECTION_PERCENT);
      if (Double.isFinite(rate.error())) {
        path.append(
            String.format(
                Locale.ROOT,
                "%s%.1f %.1f",
                path.isEmpty() ? "M" : "L",
                x(gammas[i]),
                y(rate.value())));
        add(
            "<path d='M%.1f %.1fV%.1f' stroke='%s' opacity='0.6'/>",
            x(gammas[i]) + 2 * index - 3,
            y(Math.max(0, rate.value() - 2 * rate.error())),
            y(Math.min(100, rate.value() + 2 * rate.error())),
            colour);
      }
    }
    int legend = 274 + 14 * index;
    add(
        "<path d='%sM314 %dh26' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>",
        path, legend, colour, dashes);
    add(
        "<text x='346' y='%d'>%s</text>",
        legend + 4, label.replace("&", "&amp;").replace("<", "&lt;"));
  }

  private static double x(double gamma) {
    return 70 + gamma / 0.6 * 460;
  }

  private static double y(double percent) {
    return 340 - 3 * percent;
  }

  @FormatMethod
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
