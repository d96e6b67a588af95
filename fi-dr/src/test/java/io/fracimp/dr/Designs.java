package io.fracimp.dr;

import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.math.RandomStream;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;

/** The three designs of Table 5.2 in She (2017), with the predictor α − x′β. */
enum Designs {
  /** P(Y = 1). */
  UNIVARIATE(0.239994, "y=1"),
  /** P(Y¹ ≥ 2) / P(Y⁰ ≥ 2). */
  CAUSAL(0.657889, "risk-ratio"),
  /** P(Y₂ = 3). */
  DROPOUT(0.195314, "y2=3");

  /** By quadrature. */
  final double truth;

  final String term;

  Designs(double truth, String term) {
    this.truth = truth;
    this.term = term;
  }

  static double expit(double logit) {
    return 1 / (1 + Math.exp(-logit));
  }

  private static int level(double latent, double low, double high) {
    return latent <= low ? 0 : latent <= high ? 1 : 2;
  }

  Table sample(int size, long seed) {
    RandomStream random = RandomStream.of(seed, name());
    double[][] cells = new double[5][size];
    for (int i = 0; i < size; i++) {
      double x1 = -Math.log(random.uniform());
      double x2 = 0.5 + random.normal();
      cells[0][i] = x1;
      cells[1][i] = x2;
      if (this == DROPOUT) {
        int y = level(x1 + 2 * x2 + 4 * x1 * x2 + random.normal(), 1, 2.5);
        int y2 = level(x1 + 2 * x2 + new double[] {0, 2, -2}[y] + random.normal(), 1, 3);
        boolean first = random.uniform() < expit(-1 + 2 * x1 - x2 + 4 * x1 * x2);
        boolean second = random.uniform() < expit(1.5 - x1 + x2 + new double[] {0, 1, 1.5}[y]);
        cells[2][i] = first ? y : Double.NaN;
        cells[3][i] = first && second ? y2 : Double.NaN;
      } else {
        double latent = 2 * x1 + x2 - 4 * x1 * x2 + random.normal();
        boolean chosen = random.uniform() < expit(-1 + x1 + x2 - x1 * x2);
        cells[4][i] = chosen ? 1 : 0;
        cells[2][i] =
            this == CAUSAL
                ? (chosen ? level(latent, 0.5, 1.2) : level(latent, -1, 1))
                : (chosen ? level(latent, -1, 1) : Double.NaN);
      }
    }
    return Table.of(
        Column.of(Variable.continuous("x1"), cells[0]),
        Column.of(Variable.continuous("x2"), cells[1]),
        Column.of(Variable.ordinal("y", "1", "2", "3"), cells[2]),
        Column.of(Variable.ordinal("y2", "1", "2", "3"), cells[3]),
        Column.of(Variable.nominal("t", "no", "yes"), cells[4]));
  }

  /** Returns the job for the table's estimand, in an analysis named "a". */
  Job job(Table data, Options keys, boolean responseRight, boolean outcomeRight) {
    Job job =
        Job.on(data)
            .strategy("doubly-robust")
            .imputation(keys)
            .model(
                ModelSpec.of(outcomeRight ? "y ~ x1 * x2" : "y ~ x1 + x2")
                    .with("link", "probit")
                    .with("response", responseRight ? "~ x1 * x2" : "~ x1 + x2"));
    return switch (this) {
      case UNIVARIATE -> job.analysis(Analysis.of("proportions", "y").named("a"));
      case CAUSAL ->
          job.imputation(Options.of("treatment", "t"))
              .analysis(Analysis.of("treatment-effect", "y").with("at_least", 2).named("a"));
      case DROPOUT ->
          job.model(
                  ModelSpec.of("y2 ~ x1 + x2 + y")
                      .with("link", "probit")
                      .with("response", "~ x1 + x2 + y"))
              .analysis(Analysis.of("proportions", "y2").named("a"));
    };
  }
}
