package io.sluicekv;

/**
 * What one tier served and holds. Not for users to implement: it may gain methods.
 *
 * <p>Immutable and thread-safe.
 */
public interface TierStats {
  /** Returns the number of values that it served. */
  long hits();

  /** Returns the bytes of the records that it served. */
  long bytesRead();

  /** Returns the mean time of a sample of its reads, or 0 when none was sampled. */
  long meanLatencyNanos();

  /** Returns the bytes that it holds. */
  long usedBytes();

  /** Returns the bytes that it may hold at present; for flash, the bytes that it holds. */
  long capacityBytes();
}
