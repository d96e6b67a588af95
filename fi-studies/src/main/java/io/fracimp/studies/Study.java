package io.fracimp.studies;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A simulation study.
 *
 * @param shown the parameters that its table has, by name
 * @param picture draws its rows as SVG
 */
public record Study(
    String name,
    String title,
    List<Scenario> scenarios,
    Predicate<String> shown,
    Optional<Function<List<Row>, String>> picture) {
  /** Returns a study that shows all its parameters and has no picture. */
  public static Study of(String name, String title, List<Scenario> scenarios) {
    return new Study(name, title, scenarios, parameter -> true, Optional.empty());
  }

  /** Returns this study with one more method in every scenario. */
  public Study with(Method method) {
    List<Scenario> wider =
        scenarios.stream()
            .map(
                s -> s.withMethods(Stream.concat(s.methods().stream(), Stream.of(method)).toList()))
            .toList();
    return new Study(name, title, wider, shown, picture);
  }

  /** Returns this study with a table of one parameter. */
  public Study showing(String parameter) {
    return new Study(name, title, scenarios, parameter::equals, picture);
  }

  /** Returns this study with a picture. */
  public Study drawn(Function<List<Row>, String> svg) {
    return new Study(name, title, scenarios, shown, Optional.of(svg));
  }
}
