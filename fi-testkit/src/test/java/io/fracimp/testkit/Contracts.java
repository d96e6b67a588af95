package io.fracimp.testkit;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;

/** Runs a contract's inherited tests on any number of plugins. */
final class Contracts {
  private Contracts() {}

  static Stream<DynamicTest> of(PluginContract<?> contract) {
    return tests(contract)
        .map(
            test ->
                DynamicTest.dynamicTest(
                    contract.plugin().name() + " " + test.getName(),
                    () -> {
                      try {
                        test.invoke(contract);
                      } catch (InvocationTargetException e) {
                        throw new AssertionError(
                            contract.plugin().name() + " " + test.getName() + ": " + e.getCause(),
                            e.getCause());
                      }
                    }));
  }

  static List<String> failures(PluginContract<?> contract) throws IllegalAccessException {
    List<String> failed = new ArrayList<>();
    for (Method test : tests(contract).toList()) {
      try {
        test.invoke(contract);
      } catch (InvocationTargetException e) {
        failed.add(test.getName());
      }
    }
    return failed;
  }

  private static Stream<Method> tests(PluginContract<?> contract) {
    return Arrays.stream(contract.getClass().getMethods())
        .filter(method -> method.isAnnotationPresent(Test.class))
        .sorted(Comparator.comparing(Method::getName));
  }
}
