package io.fracimp.core;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks on several threads and hands their results over in order, so that nothing
 * depends on the number of threads. Work started from inside a task stays on that task's thread.
 * Immutable.
 */
public final class Workers {
  private static final ThreadLocal<Boolean> IN_TASK = ThreadLocal.withInitial(() -> false);
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "fracimp-worker");
            thread.setDaemon(true);
            return thread;
          });

  private final int threads;

  private Workers(int threads) {
    this.threads = threads;
  }

  /** Returns workers on all cores. */
  public static Workers all() {
    return new Workers(Runtime.getRuntime().availableProcessors());
  }

  /** Returns workers on at most this many threads. */
  public static Workers of(int threads) {
    if (threads < 1 || threads > 4096) {
      throw new InputException("threads must be from 1 to 4096, not " + threads);
    }
    return new Workers(threads);
  }

  /** Returns the results of tasks 0 to {@code count - 1}. */
  public <T> List<T> map(int count, IntFunction<T> task) {
    List<T> results = new ArrayList<>(count);
    forEachInOrder(count, task, (result, index) -> results.add(result));
    return results;
  }

  /**
   * Runs tasks 0 to {@code count - 1} and gives each result to {@code consumer}, one at a time and
   * in order. Only a few results wait in memory. Of several failures, the first in order is thrown.
   */
  public <T> void forEachInOrder(int count, IntFunction<T> task, ObjIntConsumer<T> consumer) {
    if (threads == 1 || count <= 1 || IN_TASK.get()) {
      for (int index = 0; index < count; index++) {
        consumer.accept(task.apply(index), index);
      }
      return;
    }
    Run<T> run = new Run<>(count, 3 * threads, task, consumer);
    for (int helper = Math.min(threads, count); helper > 1; helper--) {
      POOL.execute(run::work);
    }
    run.work();
    run.await();
  }

  /** One call's queue. Whichever thread finishes the next task in order hands the results over. */
  private static final class Run<T> {
    private final int count;
    private final int window;
    private final IntFunction<T> task;
    private final ObjIntConsumer<T> consumer;
    private final Map<Integer, Runnable> finished = new HashMap<>();
    private int started;
    private int consumed;
    private int running;
    private @Nullable Throwable failure;

    Run(int count, int window, IntFunction<T> task, ObjIntConsumer<T> consumer) {
      this.count = count;
      this.window = window;
      this.task = task;
      this.consumer = consumer;
    }

    void work() {
      IN_TASK.set(true);
      try {
        for (int index = next(); index >= 0; index = next()) {
          try {
            handOver(index, outcome(index));
          } catch (RuntimeException | Error e) {
            fail(e);
          } finally {
            leave();
          }
        }
      } finally {
        IN_TASK.set(false);
      }
    }

    private Runnable outcome(int index) {
      try {
        T result = task.apply(index);
        return () -> consumer.accept(result, index);
      } catch (RuntimeException e) {
        return () -> {
          throw e;
        };
      }
    }

    private void handOver(int index, Runnable outcome) {
      for (Runnable ready = offer(index, outcome); ready != null; ready = advance()) {
        ready.run();
      }
    }

    private synchronized int next() {
      while (failure == null && started < count && started >= consumed + window) {
        pause();
      }
      if (failure != null || started == count) {
        return -1;
      }
      running++;
      return started++;
    }

    private synchronized @Nullable Runnable offer(int index, Runnable outcome) {
      finished.put(index, outcome);
      return finished.remove(consumed);
    }

    private synchronized @Nullable Runnable advance() {
      notifyAll();
      return finished.remove(++consumed);
    }

    private synchronized void fail(Throwable cause) {
      failure = failure == null ? cause : failure;
    }

    private synchronized void leave() {
      running--;
      notifyAll();
    }

    synchronized void await() {
      while (running > 0 && !Thread.currentThread().isInterrupted()) {
        pause();
      }
      if (failure instanceof Error error) {
        throw error;
      }
      if (failure instanceof RuntimeException exception) {
        throw exception;
      }
      if (consumed < count) {
        throw new java.util.concurrent.CancellationException("interrupted");
      }
    }

    @SuppressWarnings("WaitNotInLoop") // Both callers loop.
    private void pause() {
      try {
        wait();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        fail(new java.util.concurrent.CancellationException("interrupted"));
      }
    }
  }
}
