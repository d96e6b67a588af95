package io.fracimp.io;

import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.ReplicateScale;
import io.fracimp.core.rows.Release;
import io.fracimp.io.text.Json;
import io.fracimp.io.write.Names;
import io.fracimp.io.write.RowStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The JSON file beside a release's rows. */
final class ReleaseDescription {
  static final int FORMAT_VERSION = 1;

  /** How the rows are stored: their file, whether text is guarded, and the copied decimal mark. */
  record Storage(String file, boolean guarded, String copiedDecimal) {}

  private ReleaseDescription() {}

  /**
   * The user did not name the JSON file, so one that holds something else is not ours to replace.
   */
  static void checkReplaceable(Path json) {
    try (InputStream in = Files.newInputStream(json)) {
      if (!(Json.read(in) instanceof Map<?, ?> keys && keys.containsKey("format_version"))) {
        throw new InputException(
            "the release would replace "
                + json
                + ", which does not describe an earlier release; move it, or choose another name");
      }
    } catch (IOException e) {
      // There is no such file, or no JSON in it to lose.
    }
  }

  /** Returns the input's columns without which the long form has no standard errors. */
  static List<String> designColumns(Release release) {
    Options design = release.design();
    List<String> columns = new ArrayList<>();
    Stream.of("strata", "cluster", "fpc", "frequency")
        .forEach(key -> design.text(key).ifPresent(columns::add));
    if (design.has("frequency")) { // Otherwise fi_weight stands in for the weight.
      design.text("weight").ifPresent(columns::add);
    }
    design
        .text("replicate_weights")
        .ifPresent(
            pattern ->
                release.blocks().get(0).table().schema().names().stream()
                    .filter(name -> name.matches(pattern))
                    .forEach(columns::add));
    return columns;
  }

  /** Returns the file's text. */
  static String of(
      Release release,
      ReleaseLayout layout,
      RowStream<?> rows,
      Storage storage,
      Map<String, ?> job) {
    ReplicateScale scale = release.replicateScale();
    List<Double> totals = new ArrayList<>(List.of(rows.total(Names.WEIGHT)));
    if (scale.count() > 0) {
      totals.add(rows.total(Names.REPLICATE + scale.count()));
    }
    Map<String, Object> description =
        Json.object(
            "format_version",
            FORMAT_VERSION,
            "program",
            "fracimp",
            "version",
            Objects.requireNonNullElse(
                ReleaseWriter.class.getPackage().getImplementationVersion(), "unknown"),
            "file",
            storage.file(),
            "rows",
            rows.rows(),
            "weight_totals",
            totals,
            "imputations",
            release.isMultiple() ? release.completions().size() : 0,
            "replicates",
            Json.object(
                "count", scale.count(),
                "scale", scale.scale(),
                "rscales", scale.rscales(),
                "degrees_of_freedom", scale.degreesOfFreedom(),
                "mse", scale.aroundEstimate()),
            "text_guard",
            storage.guarded(),
            "copied_decimal",
            storage.copiedDecimal(),
            "variables",
            layout.descriptions);
    if (release.isMultiple()) {
      description.put("design", release.design().asMap());
      description.put("design_columns", designColumns(release));
    }
    description.put("job", job);
    return Json.write(description);
  }
}
