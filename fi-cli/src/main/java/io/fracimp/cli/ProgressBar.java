package io.fracimp.cli;

import io.fracimp.core.Progress;
import io.fracimp.io.text.Labels;
import java.io.PrintStream;
import java.util.function.LongSupplier;

/** One line on a terminal that shows how far long work has come. Short work shows nothing. */
final class ProgressBar implements Progress {
  private static final long QUIET_NANOS = 1_000_000_000;
  private static final long REDRAW_NANOS = 100_000_000;
  private static final int WIDTH = 24;
  private static final String ERASE = "\r\033[K";

  private final PrintStream terminal;
  private final LongSupplier clock;
  private long next;
  private boolean shown;

  ProgressBar(PrintStream terminal, LongSupplier clock) {
    this.terminal = terminal;
    this.clock = clock;
    this.next = clock.getAsLong() + QUIET_NANOS;
  }

  @Override
  public synchronized void update(String task, long done, long total) {
    long now = clock.getAsLong();
    if (now - next < 0) {
      return;
    }
    next = now + REDRAW_NANOS;
    String name = Labels.printable(task.substring(0, Math.min(task.length(), 36)));
    int filled = total > 0 ? (int) (WIDTH * Math.min(done, total) / total) : 0;
    terminal.print(
        ERASE
            + name
            + (total > 0
                ? " [" + "#".repeat(filled) + " ".repeat(WIDTH - filled) + "] " + done + "/" + total
                : ": step " + done));
    terminal.flush();
    shown = true;
  }

  /** Erases the line, before other output. */
  synchronized void clear() {
    if (shown) {
      terminal.print(ERASE);
      terminal.flush();
      shown = false;
    }
  }
}
