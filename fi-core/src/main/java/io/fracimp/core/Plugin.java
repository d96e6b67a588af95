package io.fracimp.core;

import java.io.Serializable;
import java.util.List;
import java.util.ServiceLoader;

/**
 * Something that a job chooses by name. Implementations are found by {@link ServiceLoader}, hold no
 * mutable state, and are called from many threads at once.
 */
public interface Plugin extends Serializable {
  /** Returns the name that a job uses: lower case, with hyphens. */
  String name();

  /** Returns one line for listings. */
  default String summary() {
    return "";
  }

  /** Returns the job keys that this plugin reads. Any other key is refused. */
  default List<Option> options() {
    return List.of();
  }
}
