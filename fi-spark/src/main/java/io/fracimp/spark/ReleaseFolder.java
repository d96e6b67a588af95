package io.fracimp.spark;

import io.fracimp.cli.job.JobFile;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.ReplicateScale;
import io.fracimp.core.Variable;
import io.fracimp.io.text.Json;
import io.fracimp.pipeline.Result;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes a release as a new folder of Parquet files, with a JSON file that describes them. */
final class ReleaseFolder {
  /** Readers of a Parquet folder pass over names that start with an underscore. */
  static final String DESCRIPTION = "_fracimp.json";

  private final Path folder;
  private final FileSystem files;
  private final SparkTable table;
  private final Options keys;

  /** Checks the folder and the keys now, before any long work. */
  ReleaseFolder(String name, SparkTable table, Options keys) {
    ReleaseRows.Choice.of(keys, table);
    if (name.isEmpty() || name.toLowerCase(Locale.ROOT).matches("(?s).*\\.csv(\\.gz)?")) {
      throw new InputException(
          "on Spark a release is a folder of Parquet files, so it cannot be '" + name + "'");
    }
    this.table = table;
    this.keys = keys;
    this.folder =
        new Path(name.contains("://") ? name : "file:" + new java.io.File(name).getAbsolutePath());
    try {
      files = folder.getFileSystem(table.context().hadoopConfiguration());
      if (files.exists(folder)) {
        throw new InputException(
            "the release " + name + " exists already; remove it, or name another");
      }
      // Fail now if it cannot be made.
      if (!files.mkdirs(folder) || !files.delete(folder, false)) {
        throw new IOException("the folder cannot be made");
      }
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  /** Writes the rows and then the description, whose presence shows that the release is whole. */
  void write(SparkResult result, JobFile job) {
    Dataset<Row> rows = result.release(keys);
    rows.write().parquet(folder.toString());
    try (OutputStream out = files.create(new Path(folder, DESCRIPTION), false)) {
      out.write(
          Json.write(description(List.of(rows.columns()), result.replicateScale(), job))
              .getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  private Map<String, Object> description(List<String> columns, ReplicateScale scale, JobFile job) {
    return Json.object(
        "format_version",
        1,
        "program",
        "fracimp-spark",
        "version",
        Result.version(),
        "replicates",
        Json.object(
            "count",
            scale.count(),
            "scale",
            scale.scale(),
            "rscales",
            scale.rscales(),
            "degrees_of_freedom",
            scale.degreesOfFreedom(),
            "mse",
            scale.aroundEstimate()),
        "variables",
        table.schema().variables().stream()
            .filter(variable -> columns.contains(variable.name()))
            .map(ReleaseFolder::description)
            .toList(),
        "job",
        job.published());
  }

  private static Map<String, Object> description(Variable variable) {
    Map<String, Object> description =
        Json.object(
            "name", variable.name(), "type", variable.type().name().toLowerCase(Locale.ROOT));
    if (variable.isCategorical()) {
      description.put("levels", variable.levels());
    }
    if (!variable.appliesIf().isEmpty()) {
      description.put("applies_if", variable.appliesIf());
    }
    return description;
  }

  private InputException cannotWrite(IOException cause) {
    return new InputException("cannot write " + folder + ": " + cause.getMessage(), cause);
  }
}
