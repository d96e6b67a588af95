package io.fracimp.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.fracimp.core.Option;
import io.fracimp.core.Plugin;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * What every plugin promises. A JUnit 5 test class implements the contract for its kind of plugin,
 * and so inherits the tests.
 */
public interface PluginContract<T extends Plugin> {
  /** Returns the plugin under test. */
  T plugin();

  /** A job can name the plugin, and no key is declared twice. */
  @Test
  default void hasAPlainNameAndDistinctKeys() {
    assertTrue(
        plugin().name().matches("[a-z][a-z0-9-]*"),
        "a name has lower-case letters, digits and hyphens: " + plugin().name());
    List<String> keys = plugin().options().stream().map(Option::key).toList();
    assertEquals(keys.size(), Set.copyOf(keys).size(), "distinct keys in " + keys);
  }

  /** It can be sent to a cluster. */
  @Test
  default void isSerializable() {
    Checks.serialize(plugin());
  }
}
