package io.fracimp.pipeline;

import io.fracimp.models.ModelSpec;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One run of a job. A job whose models list several shifts has one for each position in the lists.
 *
 * @param suffix what is added to each analysis's name
 */
record Scenario(Job job, String suffix) {
  private static final String SHIFT = "shift";

  static List<Scenario> of(Job job) {
    List<ModelSpec> listing =
        job.models.stream()
            .filter(model -> model.options().asMap().get(SHIFT) instanceof List)
            .toList();
    if (listing.isEmpty()) {
      return List.of(new Scenario(job, ""));
    }
    int count = listing.get(0).options().numbers(SHIFT).length;
    for (ModelSpec model : listing) {
      if (model.options().numbers(SHIFT).length != count || count == 0 || count > 100) {
        throw model
            .options()
            .error(SHIFT, "must list from 1 to 100 numbers, and as many as any other model's list");
      }
    }
    return IntStream.range(0, count)
        .mapToObj(
            position -> {
              List<ModelSpec> models =
                  job.models.stream()
                      .map(
                          model ->
                              listing.contains(model)
                                  ? model.with(SHIFT, shift(model, position))
                                  : model)
                      .toList();
              String label =
                  listing.stream()
                      .map(model -> model.outcome() + "=" + shift(model, position))
                      .collect(Collectors.joining(" "));
              return new Scenario(job.withModels(models), " [shift " + label + "]");
            })
        .toList();
  }

  private static double shift(ModelSpec model, int position) {
    return model.options().numbers(SHIFT)[position];
  }
}
