import org.jspecify.annotations.NullMarked;

/**
 * A Vector API kernel for large tables. It is used if the JVM has {@code --add-modules
 * jdk.incubator.vector}.
 */
@NullMarked
module io.fracimp.vector {
  requires io.fracimp.core;
  requires static jdk.incubator.vector;

  provides io.fracimp.core.kernel.Arithmetic.Provider with
      io.fracimp.vector.VectorProvider;
}
