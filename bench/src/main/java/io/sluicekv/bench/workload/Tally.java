package io.sluicekv.bench.workload;

import org.HdrHistogram.Histogram;

/**
 * What a run of a workload did.
 *
 * @param operations the requests that finished
 * @param nanos how long the run took
 * @param bytesWritten the bytes of the keys and values put
 * @param latencyNanos the times of the requests, or of a sample of them
 */
public record Tally(long operations, long nanos, long bytesWritten, Histogram latencyNanos) {
  /** Returns the throughput. */
  public double opsPerSecond() {
    return operations * 1e9 / Math.max(1, nanos);
  }

  /** Returns a histogram that is exact to 1% and grows as needed. */
  static Histogram newHistogram() {
    return new Histogram(2);
  }

  /** Adds up two stretches of time. */
  public Tally followedBy(Tally other) {
    return plus(other, nanos + other.nanos);
  }

  /** Adds up two threads that ran side by side. */
  Tally beside(Tally other) {
    return plus(other, Math.max(nanos, other.nanos));
  }

  private Tally plus(Tally other, long bothNanos) {
    Histogram both = newHistogram();
    both.add(latencyNanos);
    both.add(other.latencyNanos);
    return new Tally(
        operations + other.operations, bothNanos, bytesWritten + other.bytesWritten, both);
  }
}
