package io.fracimp.estimators.estimand;

import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.Estimator;
import io.fracimp.models.ModelCatalog;
import java.util.List;

/** Weighted means. */
public final class Mean implements Estimand {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "mean";
  }

  @Override
  public String summary() {
    return "the mean of numbers, or of a score for each level";
  }

  @Override
  public List<Option> options() {
    return Sums.OPTIONS;
  }

  @Override
  public Estimator bind(Options options, Schema schema, ModelCatalog catalog) {
    return Sums.bind(options, schema, true);
  }
}
