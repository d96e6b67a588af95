package io.fracimp.pipeline;

import com.google.inject.AbstractModule;
import com.google.inject.Module;
import com.google.inject.Provides;
import com.google.inject.multibindings.MapBinder;
import com.google.inject.multibindings.OptionalBinder;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.Plugin;
import io.fracimp.core.Progress;
import io.fracimp.core.Registry;
import io.fracimp.core.SurveyDesign;
import io.fracimp.core.Workers;
import io.fracimp.core.internal.Services;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.ImputationStrategy;
import io.fracimp.models.LinkFunction;
import io.fracimp.models.ModelFamily;
import io.fracimp.pipeline.internal.Plan;
import io.fracimp.pipeline.internal.Planner;
import io.fracimp.variance.VarianceEstimator;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;

/**
 * Binds every plugin that {@link ServiceLoader} finds, and the defaults. Immutable.
 *
 * <p>Each kind of plugin is a {@link MapBinder} by name, to which another module can add. The
 * default {@link LinkFunction}, {@link ImputationStrategy}, {@link VarianceEstimator}, {@link
 * Workers} and {@link Progress} are {@link OptionalBinder}s. Under {@link Pipeline#create} a plain
 * binding replaces one, too.
 */
public final class FracimpModule extends AbstractModule {
  private final Map<String, LinkFunction> links;
  private final Map<String, ModelFamily> families;
  private final Map<String, ImputationStrategy> strategies;
  private final Map<String, Estimand> estimands;
  private final Map<String, VarianceEstimator> variances;

  /** Finds plugins with the thread's context class loader. */
  public FracimpModule() {
    this(
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), FracimpModule.class.getClassLoader()));
  }

  /** Finds plugins with a class loader. */
  public FracimpModule(ClassLoader loader) {
    // Found here, so that a broken plugin is a plain InputException and not an error of Guice's.
    links = Services.find(ServiceLoader.load(LinkFunction.class, loader));
    families = Services.find(ServiceLoader.load(ModelFamily.class, loader));
    strategies = Services.find(ServiceLoader.load(ImputationStrategy.class, loader));
    estimands = Services.find(ServiceLoader.load(Estimand.class, loader));
    variances = Services.find(ServiceLoader.load(VarianceEstimator.class, loader));
  }

  /**
   * Returns a module that makes the plugin with a name the default of its kind, as in {@code
   * use(LinkFunction.class, "probit")}.
   */
  public static <T extends Plugin> Module use(Class<T> kind, String name) {
    return binder -> {
      @SuppressWarnings("unchecked") // MapBinder binds this very type.
      com.google.inject.Key<Map<String, T>> key =
          (com.google.inject.Key<Map<String, T>>)
              com.google.inject.Key.get(com.google.inject.util.Types.mapOf(String.class, kind));
      com.google.inject.Provider<Map<String, T>> found = binder.getProvider(key);
      com.google.inject.Provider<T> named =
          () -> Registry.of(kind.getSimpleName(), found.get()).named(name);
      OptionalBinder.newOptionalBinder(binder, kind).setBinding().toProvider(named);
    };
  }

  @Override
  protected void configure() {
    bindAll(ModelFamily.class, families);
    bindAll(Estimand.class, estimands);
    bindDefault(LinkFunction.class, bindAll(LinkFunction.class, links).named("logit"));
    bindDefault(
        ImputationStrategy.class,
        bindAll(ImputationStrategy.class, strategies).named("fractional"));
    bindDefault(
        VarianceEstimator.class,
        bindAll(VarianceEstimator.class, variances).named("linearization"));
    bindDefault(Workers.class, Workers.all());
    bindDefault(Progress.class, Progress.none());
  }

  @Provides
  Planner planner(Pipeline pipeline) {
    return new Planner() {
      @Override
      public Options design(Job job) {
        return job.design;
      }

      @Override
      public Plan plan(Job job, SurveyDesign design, Notes notes) {
        return pipeline.plan(job, design, notes);
      }
    };
  }

  private <T extends Plugin> Registry<T> bindAll(Class<T> kind, Map<String, T> found) {
    MapBinder<String, T> byName = MapBinder.newMapBinder(binder(), String.class, kind);
    found.forEach((name, plugin) -> byName.addBinding(name).toInstance(plugin));
    return Registry.of(kind.getSimpleName(), found);
  }

  private <T> void bindDefault(Class<T> kind, T value) {
    OptionalBinder.newOptionalBinder(binder(), kind).setDefault().toInstance(value);
  }
}
