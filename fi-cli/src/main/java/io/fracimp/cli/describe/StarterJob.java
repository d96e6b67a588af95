package io.fracimp.cli.describe;

import io.fracimp.cli.job.TomlText;
import io.fracimp.cli.output.Figures;
import io.fracimp.core.Formula;
import io.fracimp.core.InputException;
import io.fracimp.core.Variable;
import io.fracimp.io.text.Json;
import io.fracimp.io.text.Labels;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What the {@code init} command prints: a job that runs, with every guess marked. */
public final class StarterJob {
  private static final int MAX_IMPUTED = 30;
  private static final int MAX_ANALYSES = 6;

  /** The most slopes that the covariates may bring to each model. */
  private static final int MAX_SLOPES = 40;

  private final Sketch sketch;
  private final StringBuilder text = new StringBuilder();
  private final List<Guess> imputed = new ArrayList<>();
  private final List<Guess> covariates = new ArrayList<>();
  private final List<Guess> spare = new ArrayList<>();

  private StarterJob(Sketch sketch) {
    this.sketch = sketch;
    int slopes = 0;
    for (Guess guess : sketch.questions()) {
      int cost = Math.max(1, guess.variable().levels().size() - 1);
      if (guess.column().missingCount() > 0) {
        (imputed.size() < MAX_IMPUTED ? imputed : spare).add(guess);
      } else if (slopes + cost <= Math.min(MAX_SLOPES, sketch.rows() / 10)) {
        slopes += cost;
        covariates.add(guess);
      } else {
        spare.add(guess);
      }
    }
  }

  /** Returns the job for a file that was read with the given {@code [input]} keys. */
  public static String of(Path data, Map<String, Object> input, Sketch sketch) {
    if (sketch.questions().isEmpty()) {
      throw new InputException(
          data + " has no column that looks like a question; see 'fracimp describe'");
    }
    StarterJob job = new StarterJob(sketch);
    job.comment("A starter job. It runs as it is: fracimp run job.toml --report report.html");
    job.comment(
        "It rests on guesses. Check each line marked CONFIRM, above all the order of levels.");
    job.text.append('\n');
    job.comment("A relative path here would start from this job's folder.");
    job.key("data", data.toAbsolutePath().normalize().toString());
    job.key("seed", 1);
    if (!input.isEmpty()) {
      job.heading("[input]");
      input.forEach(job::key);
    }
    job.variables();
    job.design();
    job.imputation();
    job.analyses();
    return job.text.toString();
  }

  private void variables() {
    heading("[variables]");
    for (Guess guess : sketch.questions()) {
      Variable variable = guess.variable();
      Map<String, Object> entry =
          Json.object("type", variable.type().name().toLowerCase(Locale.ROOT));
      if (variable.isCategorical()) {
        entry.put("levels", literals(variable.levels()));
      }
      if (variable.levels().size() > 2) {
        comment(
            variable.type() == Variable.Type.NOMINAL
                ? "CONFIRM that these have no order. If they have, list them from lowest to highest"
                    + " as \"ordinal\"."
                : guess.numeric()
                    ? "CONFIRM that these run from lowest to highest. If they are only codes, the"
                        + " type is \"nominal\"."
                    : "CONFIRM the order, which was guessed from the wording.");
      }
      if (!guess.codes().isEmpty()) {
        comment(
            "CONFIRM that "
                + String.join(", ", guess.codes())
                + (guess.codes().size() == 1 ? " stands" : " stand")
                + " for a missing answer.");
        entry.put("missing", literals(guess.codes()));
      }
      Sketch.Skip skip = sketch.skips().get(guess.name());
      if (skip != null) {
        comment(
            "CONFIRM the skip pattern: by "
                + skip.filter()
                + ", "
                + Figures.count(skip.skippedRows())
                + " rows were never asked. To impute them too, remove applies_if.");
        entry.put("applies_if", Map.of(skip.filter(), literals(skip.levels())));
      }
      key(guess.name(), entry);
    }
    for (Guess guess : sketch.columns()) {
      if (List.of(Guess.Role.IDENTIFIER, Guess.Role.FREE_TEXT, Guess.Role.CONSTANT)
          .contains(guess.role())) {
        comment(
            "Not used: " + guess.name() + ", which seems to be " + guess.role().description + ".");
      }
    }
    sketch.unread().forEach((name, reason) -> comment("Not used: " + name + " (" + reason + ")."));
  }

  private void design() {
    heading("[design]");
    comment(
        "CONFIRM the design. Until you remove a # below, the rows count as a simple random"
            + " sample.");
    for (Guess.Role role :
        List.of(Guess.Role.WEIGHT, Guess.Role.STRATA, Guess.Role.CLUSTER, Guess.Role.FREQUENCY)) {
      List<String> names =
          sketch.columns().stream().filter(guess -> guess.role() == role).map(Guess::name).toList();
      for (String name :
          names.isEmpty() && role != Guess.Role.FREQUENCY ? List.of("COLUMN") : names) {
        comment(role.name().toLowerCase(Locale.ROOT) + " = " + TomlText.value(name));
      }
    }
    sketch.columns().stream()
        .filter(guess -> guess.role() == Guess.Role.REPLICATE)
        .findFirst()
        .ifPresent(
            guess -> {
              comment(
                  "replicate_weights = "
                      + TomlText.value(guess.name().replaceFirst("\\d+$", "[0-9]+")));
              comment("replicate_scale = 1   # from the survey's documentation");
            });
  }

  private void imputation() {
    if (imputed.isEmpty()) {
      text.append('\n');
      comment("No question has a missing value, so there is no [imputation] table.");
      return;
    }
    heading("[imputation]");
    key("strategy", "fractional");
    comment("Each is predicted from the covariates and from those that are observed more often.");
    key("impute", imputed.stream().map(Guess::name).toList());
    comment(
        "CONFIRM that these cover what you will analyse, and what explains who did not answer.");
    key(
        "covariates",
        "~ "
            + (covariates.isEmpty()
                ? "1"
                : String.join(
                    " + ",
                    covariates.stream().map(guess -> Formula.quote(guess.name())).toList())));
    for (Guess guess : imputed) {
      if (!guess.variable().isCategorical() && Guess.distinct(guess.column())[0] >= 0) {
        comment(
            "CONFIRM: "
                + guess.name()
                + " is never negative, but its imputed values may be. To prevent that, give it"
                + " an [[imputation.model]] with lower = 0 or scale = \"log\".");
      }
    }
    if (!spare.isEmpty()) {
      comment(
          "Left out to keep the models small: "
              + String.join(", ", spare.stream().map(Guess::name).toList())
              + ".");
    }
  }

  private void analyses() {
    text.append('\n');
    comment("One table for each thing to estimate; by = \"COLUMN\" gives it within groups.");
    comment("'fracimp plugins' lists the other estimands, such as association and regression.");
    for (Guess guess :
        (imputed.isEmpty() ? sketch.questions() : imputed).stream().limit(MAX_ANALYSES).toList()) {
      heading("[[analysis]]");
      key("name", guess.name());
      key("estimand", guess.variable().isCategorical() ? "proportions" : "mean");
      key("of", List.of(guess.name()));
    }
    heading("[release]");
    comment("With --release, every column is published unless it is listed here.");
    key("drop", List.of());
  }

  private static List<Object> literals(List<String> labels) {
    return labels.stream()
        .<Object>map(label -> label.matches("0|-?[1-9]\\d{0,14}") ? Long.valueOf(label) : label)
        .toList();
  }

  private void heading(String heading) {
    text.append('\n').append(heading).append('\n');
  }

  private void comment(String comment) {
    text.append("# ").append(Labels.printable(comment)).append('\n');
  }

  private void key(String key, Object value) {
    text.append(TomlText.key(key)).append(" = ").append(TomlText.value(value)).append('\n');
  }
}
