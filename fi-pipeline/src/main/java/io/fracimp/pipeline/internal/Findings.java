package io.fracimp.pipeline.internal;

import io.fracimp.core.InputException;
import io.fracimp.core.Notes;
import io.fracimp.estimators.Estimate;
import io.fracimp.pipeline.Result;
import io.fracimp.variance.Inference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/** A job's tables of estimates: each analysis in order, for each scenario in turn. */
public record Findings(List<Result.Estimates> tables) {
  /**
   * Names the estimates of each of a plan's scenarios, and notes intervals that say nothing.
   *
   * @param first what the first scenario found
   * @param later runs each of the others, of which only the estimates are kept, and not the rows
   */
  public static Findings of(Plan plan, Inference first, Function<Scenario, Inference> later) {
    List<Result.Estimates> tables = new ArrayList<>();
    for (int run = 0; run < plan.scenarios().size(); run++) {
      Scenario scenario = plan.scenarios().get(run);
      Iterator<List<Estimate>> found =
          (run == 0 ? first : later.apply(scenario)).estimates().iterator();
      for (String name : plan.estimators().keySet()) {
        tables.add(new Result.Estimates(name + scenario.suffix(), found.next()));
      }
    }
    tables.forEach(
        table -> noteDegenerate(table.analysis(), table.estimates(), plan.context().notes()));
    return new Findings(List.copyOf(tables));
  }

  /** Returns one term of one analysis. */
  public Estimate estimate(String analysis, String term) {
    List<Estimate> estimates =
        named(tables, Result.Estimates::analysis, "analysis", analysis).estimates();
    return named(estimates, Estimate::term, "term", term);
  }

  private static <T> T named(List<T> all, Function<T, String> nameOf, String kind, String name) {
    List<String> names = all.stream().map(nameOf).toList();
    if (!names.contains(name)) {
      throw InputException.unknown(kind, name, names);
    }
    return all.get(names.indexOf(name));
  }

  /**
   * Notes the terms whose interval says nothing: one of no width inside the range, or with under
   * one degree of freedom.
   */
  private static void noteDegenerate(String analysis, List<Estimate> estimates, Notes notes) {
    // A share of 0 or 1 and a correlation of ±1 are at their bound, which speaks for itself.
    List<String> certain =
        estimates.stream()
            .filter(
                each ->
                    each.standardError() <= 1e-12 * Math.abs(each.value())
                        && each.value() != 0
                        && Math.abs(each.value()) != 1)
            .map(Estimate::term)
            .toList();
    if (!certain.isEmpty()) {
      notes.add(
          "In the analysis '"
              + analysis
              + "', nothing varies between clusters for "
              + String.join(", ", certain)
              + ", as when a domain lies in one cluster; a standard error of zero there does not"
              + " mean certainty.");
    }
    if (estimates.stream().anyMatch(each -> each.degreesOfFreedom() < 1)) {
      notes.add(
          "In the analysis '"
              + analysis
              + "', some terms have under one degree of freedom, so their intervals say nothing;"
              + " more imputations or clusters would help.");
    }
  }
}
