package org.example;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;

class SatisfactionTest {
  /** Both cumulative odds rise fourfold in 15 minutes, so the model fits the counts exactly. */
  @Test
  void predictsTheObservedShares() {
    assertEquals(-Math.log(4) / 15, Satisfaction.fit().coefficients().get(2).estimate(), 1e-9);
    assertArrayEquals(new double[] {0.5, 0.3, 0.2}, Satisfaction.chancesAfter(20), 1e-9);
  }

  @Test
  void needsNoGuice() {
    assertThrows(ClassNotFoundException.class, () -> Class.forName("com.google.inject.Guice"));
  }
}
