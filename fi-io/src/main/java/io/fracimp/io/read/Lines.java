package io.fracimp.io.read;

import java.util.Arrays;

/** The line of each row. Only the rows that do not follow the line before are stored. */
final class Lines {
  private int[] rows = new int[4];
  private long[] lines = new long[4];
  private int jumps;
  private int size;
  private long last = -2;

  void add(long line) {
    if (line != last + 1) {
      if (jumps == rows.length) {
        rows = Arrays.copyOf(rows, 2 * jumps);
        lines = Arrays.copyOf(lines, 2 * jumps);
      }
      rows[jumps] = size;
      lines[jumps++] = line;
    }
    last = line;
    size++;
  }

  int size() {
    return size;
  }

  long of(int row) {
    int found = Arrays.binarySearch(rows, 0, jumps, row);
    int jump = found >= 0 ? found : -found - 2;
    return lines[jump] + row - rows[jump];
  }
}
