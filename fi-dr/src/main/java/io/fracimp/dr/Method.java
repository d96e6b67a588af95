package io.fracimp.dr;

import io.fracimp.core.Options;
import io.fracimp.models.Model;
import java.util.Arrays;
import java.util.Locale;

/** How an outcome model is tied to the propensities. */
enum Method {
  /** Maximum likelihood under the constraint: approach (c) of She (2017). */
  CALIBRATED,
  /** Equations weighted by 1/π − 1: approach (b). */
  WEIGHTED,
  /** 1/π − 1 as a covariate: approach (a). */
  COVARIATE,
  /** Maximum likelihood, with the correction in signed rows: augmented IPW. */
  AUGMENTED;

  static Method of(Options options, String key) {
    String[] names = Arrays.stream(values()).map(Method::key).toArray(String[]::new);
    return valueOf(options.choice(key, names).toUpperCase(Locale.ROOT));
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  Equations equations(Model model) {
    return switch (this) {
      case CALIBRATED -> new ConstrainedLikelihood(model);
      case WEIGHTED ->
          CumulativeResiduals.suits(model)
              ? new CumulativeResiduals(model, false)
              : new ConstrainedLikelihood(model);
      case COVARIATE ->
          CumulativeResiduals.suits(model)
              ? new CumulativeResiduals(model, true)
              : new TiltedLikelihood(model);
      case AUGMENTED -> new Likelihood(model, false);
    };
  }
}
