package io.fracimp.spark;

import java.util.Locale;
import java.util.LongSummaryStatistics;

/** Counts the passes over the blocks, and what each sends out and gets from a partition. */
final class Traffic {
  private final LongSummaryStatistics sent = new LongSummaryStatistics();
  private final LongSummaryStatistics returned = new LongSummaryStatistics();

  synchronized void add(long bytesSent, long bytesReturned) {
    sent.accept(bytesSent);
    returned.accept(bytesReturned);
  }

  synchronized long passes() {
    return sent.getCount();
  }

  @Override
  public synchronized String toString() {
    return String.format(
        Locale.ROOT,
        "%,d passes. Each sent %,.0f bytes on average (at most %,d), and a partition returned %,.0f"
            + " (at most %,d).",
        passes(),
        sent.getAverage(),
        Math.max(0, sent.getMax()),
        returned.getAverage(),
        Math.max(0, returned.getMax()));
  }
}
