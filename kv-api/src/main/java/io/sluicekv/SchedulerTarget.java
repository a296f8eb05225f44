package io.sluicekv;

/** What non-hierarchical caching optimizes. Immutable and thread-safe. */
public enum SchedulerTarget {
  /** Reads a second. */
  THROUGHPUT,
  /** The mean latency of a read. */
  MEAN_LATENCY,
  /** The 99th percentile of read latency. */
  P99_LATENCY
}
