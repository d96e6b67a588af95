package io.fracimp.core.internal;

import io.fracimp.core.InputException;
import io.fracimp.core.Plugin;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;

/** Loads plugins. */
public final class Services {
  private Services() {}

  /** Returns every plugin of a type that a class loader offers, by name. */
  public static <T extends Plugin> Map<String, T> find(ServiceLoader<T> loader) {
    Map<String, T> found = new TreeMap<>();
    try {
      for (T plugin : loader) {
        T other = found.put(plugin.name(), plugin);
        if (other != null) {
          throw new InputException(
              "two plugins are named '"
                  + plugin.name()
                  + "': "
                  + other.getClass().getName()
                  + " and "
                  + plugin.getClass().getName()
                  + "; remove or rename one");
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new InputException(
          "a plugin cannot be loaded: "
              + e.getMessage()
              + (e.getCause() == null ? "" : " (" + e.getCause() + ")"),
          e);
    }
    return found;
  }
}
