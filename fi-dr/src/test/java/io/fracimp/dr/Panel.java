package io.fracimp.dr;

import com.google.inject.multibindings.MapBinder;
import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.RandomStream;
import io.fracimp.estimators.Diagnostic;
import io.fracimp.estimators.Estimate;
import io.fracimp.models.ModelFamily;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Pipeline;
import io.fracimp.pipeline.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * A simulated panel with a stratified cluster design, a treatment and monotone dropout. Its
 * outcomes y1, y2, ... curve in x, so the models that tests fit are wrong.
 */
final class Panel {
  static final int STRATA = 3;
  static final int CLUSTERS = 24;
  static final Options DESIGN = Options.of("weight", "w").with("strata", "h").with("cluster", "c");
  static final Pipeline PIPELINE =
      Pipeline.create(
          binder -> {
            MapBinder<String, ModelFamily> families =
                MapBinder.newMapBinder(binder, String.class, ModelFamily.class);
            families.addBinding("stereotype").toInstance(new Stereotype());
            families.addBinding("binomial").toInstance(new Binomial());
          });

  private Panel() {}

  static Table of(int size, int visits, long seed) {
    RandomStream random = RandomStream.of(seed, "panel");
    double[][] cells = new double[4 + visits][size];
    for (int i = 0; i < size; i++) {
      double x = random.normal();
      int g = random.below(2);
      int t = random.uniform() < Designs.expit(0.5 * x - 0.4 * g) ? 1 : 0;
      cells[0][i] = x;
      cells[1][i] = g;
      cells[2][i] = t;
      cells[3][i] = 10 + 20 * random.uniform() + 5 * g;
      int before = 1;
      boolean present = true;
      for (int visit = 0; visit < visits; visit++) {
        present &= random.uniform() < Designs.expit(1.9 + 0.6 * x - 0.4 * g - 0.3 * before);
        double latent = 0.5 * x - 0.2 * x * x + 0.3 * t + 0.4 * before + random.normal();
        before = latent < -0.1 ? 0 : latent < 0.9 ? 1 : 2;
        cells[4 + visit][i] = present ? before : Double.NaN;
      }
    }
    List<Column> columns = new ArrayList<>();
    columns.add(Column.of(Variable.continuous("x"), cells[0]));
    columns.add(Column.of(Variable.nominal("g", "a", "b"), cells[1]));
    columns.add(Column.of(Variable.nominal("t", "no", "yes"), cells[2]));
    columns.add(Column.of(Variable.continuous("w"), cells[3]));
    columns.add(Column.of(Variable.continuous("h"), size, i -> i % STRATA));
    columns.add(Column.of(Variable.continuous("c"), size, i -> i % CLUSTERS));
    for (int visit = 0; visit < visits; visit++) {
      Variable outcome = Variable.ordinal("y" + (visit + 1), "low", "mid", "high");
      columns.add(Column.of(outcome, cells[4 + visit]));
    }
    return Table.of(columns);
  }

  /** Returns each visit's model on x, g and the visit before, for outcome and response alike. */
  static List<ModelSpec> models(int visits, Options keys) {
    List<ModelSpec> models = new ArrayList<>();
    for (int visit = 1; visit <= visits; visit++) {
      String predictors = "~ x + g" + (visit == 1 ? "" : " + y" + (visit - 1));
      models.add(ModelSpec.of(keys.with("formula", "y" + visit + predictors)));
    }
    return models;
  }

  static Job job(Table data, Options imputation, List<ModelSpec> models) {
    Job job = Job.on(data).design(DESIGN).strategy("doubly-robust").imputation(imputation);
    for (ModelSpec model : models) {
      job = job.model(model);
    }
    return job;
  }

  static Table changed(Table data, String column, IntToDoubleFunction cell) {
    return data.with(Column.of(data.column(column).variable(), data.size(), cell));
  }

  static double[] values(Result result) {
    return estimates(result).stream().mapToDouble(Estimate::value).toArray();
  }

  static double[] errors(Result result) {
    return estimates(result).stream().mapToDouble(Estimate::standardError).toArray();
  }

  private static List<Estimate> estimates(Result result) {
    return result.tables().stream().flatMap(table -> table.estimates().stream()).toList();
  }

  /** Returns one figure of the first diagnostic whose title starts as given. */
  static double figure(Result result, String title, String row, String column) {
    Diagnostic.Figures figures =
        (Diagnostic.Figures)
            result.diagnostics().stream()
                .filter(each -> each.title().startsWith(title))
                .findFirst()
                .orElseThrow();
    return figures.rows().stream()
        .filter(each -> each.label().equals(row))
        .findFirst()
        .orElseThrow()
        .values()
        .get(figures.columns().indexOf(column));
  }
}
