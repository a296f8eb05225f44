package io.sluicekv.tier.nhc;

import java.util.List;

/** What was seen between two steps of the scheduler: all reads counted, a sample of them timed. */
record Interval(long elapsedNanos, long reads, List<Read> sample) {
  /**
   * One timed read.
   *
   * @param hit whether the block cache held it, wherever it went
   * @param ahead how many other reads were under way on its device when it began
   */
  record Read(Device device, boolean hit, long latencyNanos, int ahead) {}

  int hits() {
    int hits = 0;
    for (Read read : sample) {
      hits += read.hit() ? 1 : 0;
    }
    return hits;
  }

  double meanLatencyNanos() {
    double sum = 0;
    for (Read read : sample) {
      sum += read.latencyNanos();
    }
    return sum / sample.size();
  }

  double p99LatencyNanos() {
    long[] sorted = sample.stream().mapToLong(Read::latencyNanos).sorted().toArray();
    return sorted[(int) Math.ceil(0.99 * sorted.length) - 1];
  }
}
