package io.fracimp.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class WorkersTest {
  @Property(seed = "1", tries = 40)
  void handsResultsOverInOrder(
      @ForAll @IntRange(min = 1, max = 9) int threads, @ForAll @IntRange(max = 300) int count) {
    assertThat(Workers.of(threads).map(count, task -> task))
        .isEqualTo(IntStream.range(0, count).boxed().toList());
  }

  @Test
  void throwsTheFirstFailureInOrder() {
    assertThatThrownBy(
            () ->
                Workers.of(8)
                    .map(
                        500,
                        task -> {
                          if (task >= 100) {
                            throw new InputException("task " + task);
                          }
                          return task;
                        }))
        .hasMessage("task 100");
  }

  @Test
  void nestedWorkStaysOnItsThread() {
    Workers workers = Workers.of(4);
    assertThat(
            workers.map(
                8, outer -> Set.copyOf(workers.map(20, inner -> Thread.currentThread())).size()))
        .containsOnly(1);
  }
}
