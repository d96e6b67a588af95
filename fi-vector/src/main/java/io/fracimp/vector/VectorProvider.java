package io.fracimp.vector;

import io.fracimp.core.kernel.Arithmetic;
import java.util.Optional;

/** Offers the vector kernel. It names no class of the Vector API, so it loads without it. */
public final class VectorProvider implements Arithmetic.Provider {
  @Override
  public Optional<Arithmetic> kernel() {
    return ModuleLayer.boot()
        .findModule("jdk.incubator.vector")
        .flatMap(module -> VectorArithmetic.ifFaster());
  }
}
