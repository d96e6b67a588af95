package org.example;

import com.google.inject.Guice;
import io.fracimp.core.Context;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.estimators.Estimate;
import io.fracimp.io.DataFile;
import io.fracimp.io.Declaration;
import io.fracimp.io.ReleaseWriter;
import io.fracimp.models.LinkFunction;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.FracimpModule;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Pipeline;
import io.fracimp.pipeline.Result;
import java.nio.file.Path;
import java.util.Map;

/** Analyses the example survey. The arguments are its file and the release file to write. */
public final class HealthSurvey {
  private HealthSurvey() {}

  static Job job(DataFile file) {
    Variable health = Variable.ordinal("health", "poor", "fair", "good", "very good", "excellent");
    Variable satisfaction = Variable.ordinal("satisfaction", "1", "2", "3", "4", "5");
    Table table =
        file.readAll(Declaration.of(health, "refused"), Declaration.of(satisfaction, "9"));
    Job job =
        Job.on(table)
            .design(Options.of("weight", "weight").with("strata", "stratum").with("cluster", "psu"))
            .impute("health", "satisfaction")
            .covariates("~ age + sex")
            .analysis(Analysis.of("association", "health", "satisfaction"));
    return job;
  }

  static Result withHouseRules(Job job) {
    Pipeline pipeline =
        Guice.createInjector(new FracimpModule(), new AgencyModule()).getInstance(Pipeline.class);
    return pipeline.run(job.analysis(Analysis.of("kappa", "health", "satisfaction").by("sex")));
  }

  public static void main(String[] args) {
    DataFile file = DataFile.open(Path.of(args[0]));
    Job job = job(file);
    Estimate gamma = Pipeline.create().run(job).estimate("association", "gamma");
    System.out.println(gamma);

    Pipeline probit = Pipeline.create(FracimpModule.use(LinkFunction.class, "probit"));
    System.out.println(probit.run(job).estimate("association", "gamma"));

    Result result = withHouseRules(job);
    result.tables().get(1).estimates().forEach(System.out::println);

    Path target = Path.of(args[1]);
    Context context = Context.of(result.provenance().seed());
    ReleaseWriter.of(target, Options.none(), file).write(result.release(), Map.of(), context);
    result.notes().forEach(System.err::println);
    context.notes().all().forEach(System.err::println);
  }
}
