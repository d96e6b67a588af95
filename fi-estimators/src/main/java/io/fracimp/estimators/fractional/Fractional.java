package io.fracimp.estimators.fractional;

import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Variable;
import io.fracimp.estimators.CompletedData;
import io.fracimp.estimators.Diagnostic;
import io.fracimp.estimators.FitSummary;
import io.fracimp.estimators.Imputation;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.estimators.ImputationTask;
import io.fracimp.estimators.Treatment;
import io.fracimp.models.ModelSpec;
import java.util.List;
import java.util.stream.Stream;

/** Fractional imputation: each missing value becomes several weighted rows. */
public final class Fractional implements ImputationStrategy {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "fractional";
  }

  @Override
  public String summary() {
    return "sequential regression fractional imputation (She and Wu)";
  }

  @Override
  public List<Option> options() {
    return Stream.of(ImputationTask.SHORT_FORM, Budget.OPTIONS, List.of(Treatment.OPTION))
        .flatMap(List::stream)
        .toList();
  }

  @Override
  public List<Option> modelOptions() {
    return List.of(Shift.OPTION);
  }

  @Override
  public List<Variable> addedVariables(Schema schema, List<ModelSpec> models, Options options) {
    return Treatment.potentialOutcomes(schema, models, options);
  }

  @Override
  public Imputation impute(ImputationTask task) {
    return task.options().has(Treatment.OPTION.key())
        ? Treatment.of(task).impute((underArm, arm) -> complete(underArm))
        : complete(task);
  }

  private static Imputation complete(ImputationTask task) {
    List<ModelSpec> models = task.sequence();
    task.requireComplete(models.stream().map(ModelSpec::outcome).toList());
    SurveyDesign design = task.design();
    SequentialImputation.Sample sample =
        new SequentialImputation.Sample(
            task.data().schema(),
            task.observed().blocks(),
            design.weights(),
            design.counts(),
            (double) Runtime.getRuntime().maxMemory());
    task.context().progress().update("Fitting", 0, 1);
    SequentialImputation data =
        new SequentialImputation(
            sample,
            models,
            task.catalog(),
            Budget.of(task.options(), task.context().seed()),
            task.context().notes());
    task.context().progress().update("Fitting", 1, 1);
    return new Imputation() {
      @Override
      public List<CompletedData> datasets() {
        return List.of(data);
      }

      @Override
      public List<Variable> filled() {
        return data.filled();
      }

      @Override
      public List<FitSummary> models() {
        return models.isEmpty()
            ? List.of()
            : List.of(data.summary(model -> ParallelSlopes.test(model, task)));
      }

      @Override
      public List<Diagnostic> diagnostics() {
        return data.diagnostics();
      }
    };
  }
}
