package io.fracimp.spark;

import io.fracimp.core.EstimationException;
import io.fracimp.core.InputException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.spark.SparkThrowable;

/** Takes our own errors out of the exceptions that Spark and Guice wrap them in. */
final class Failures {
  private Failures() {}

  static <T> T unwrapped(Supplier<T> work) {
    try {
      return work.get();
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof InputException || cause instanceof EstimationException) {
          throw (RuntimeException) cause;
        }
      }
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof SparkThrowable known
            && String.valueOf(known.getCondition()).startsWith("FAILED_READ_FILE")) {
          throw unreadable(cause);
        }
      }
      throw e;
    }
  }

  /** Returns the error for data that Spark cannot read, with the first line of each cause. */
  static InputException unreadable(Throwable failure) {
    Set<String> lines = new LinkedHashSet<>();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String.valueOf(cause.getMessage())
          .lines()
          .findFirst()
          .map(line -> line.replaceAll("^\\[[A-Z_.]+] | ?SQLSTATE: .*", "").strip())
          .ifPresent(lines::add);
    }
    return new InputException("Spark cannot read the data. " + String.join(" ", lines), failure);
  }
}
