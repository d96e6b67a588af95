import org.jspecify.annotations.NullMarked;

/** Contract tests that the author of a plugin inherits. */
@NullMarked
module io.fracimp.testkit {
  requires transitive io.fracimp.pipeline;
  requires transitive org.junit.jupiter.api;

  exports io.fracimp.testkit;
}
