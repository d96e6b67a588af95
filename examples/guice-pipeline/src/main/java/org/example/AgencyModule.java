package org.example;

import com.google.inject.AbstractModule;
import com.google.inject.multibindings.MapBinder;
import io.fracimp.estimators.Estimand;
import io.fracimp.models.LinkFunction;
import io.fracimp.pipeline.FracimpModule;
import io.fracimp.variance.VarianceEstimator;

/** An agency's house rules: the probit link, the jackknife, and an estimand of its own. */
public final class AgencyModule extends AbstractModule {
  @Override
  protected void configure() {
    install(FracimpModule.use(LinkFunction.class, "probit"));
    install(FracimpModule.use(VarianceEstimator.class, "jackknife"));
    MapBinder.newMapBinder(binder(), String.class, Estimand.class)
        .addBinding("kappa")
        .to(Kappa.class);
  }
}
