package io.fracimp.cli;

import com.google.inject.multibindings.MapBinder;
import io.fracimp.cli.job.JobFile;
import io.fracimp.cli.job.UsedColumns;
import io.fracimp.cli.output.Figures;
import io.fracimp.core.InputException;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Table;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.io.Declaration;
import io.fracimp.io.ReleaseFile;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Result;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The {@code analyze} command. It needs nothing but the release and the job's analyses. */
final class AnalyzeCommand {
  private AnalyzeCommand() {}

  static void execute(Invocation call) {
    String format = call.arguments.format();
    JobFile job =
        call.arguments.override(JobFile.read(Path.of(call.arguments.operand(1)), call.notes));
    if (job.analyses().isEmpty()) {
      throw new InputException(call.arguments.operand(1) + " has no [[analysis]] table");
    }
    ReleaseFile release = ReleaseFile.open(Path.of(call.arguments.operand(0)), call.notes);
    Options design = release.design();
    List<String> more = new ArrayList<>(release.addedVariables());
    design.asMap().values().forEach(value -> more.add(value.toString()));
    if (release.imputations() > 0) {
      more.addAll(SurveyDesign.replicateColumns(design, release.rows().columns()));
    }
    List<Declaration> wanted = UsedColumns.ofAnalyses(job, release.rows(), more);

    boolean multiple = release.imputations() > 0;
    List<Table> tables =
        multiple ? release.readImputations(wanted) : List.of(release.readColumns(wanted));
    ReleasedRows rows =
        multiple ? ReleasedRows.imputations(tables) : ReleasedRows.weighted(tables.get(0));
    Options variance =
        multiple || release.replicateScale().aroundEstimate()
            ? job.confidence()
            : job.confidence().with("centre", "mean");
    Job whole = job.withAnalyses(rows.job(design).variance(variance));
    Result result =
        UsedColumns.suggestingAll(
            release.rows(),
            () ->
                call.pipelineWith(
                        binder ->
                            MapBinder.newMapBinder(binder, String.class, ImputationStrategy.class)
                                .addBinding(rows.name())
                                .toInstance(rows))
                    .run(whole));
    call.keepNotes(result);
    String heading =
        "Release of "
            + Figures.count(tables.get(0).size())
            + " rows with "
            + (multiple
                ? release.imputations() + " imputations"
                : release.replicateScale().count() + " replicate weights");
    call.print(RunCommand.format(format, result, heading, call));
  }
}
