package io.sluicekv.tier.region;

/**
 * Lends the dirty log its extents of a region. The first {@link #RESERVED_BYTES} of every extent
 * belong to the dirty log whoever holds the rest: recovery looks there. Thread-safe.
 */
public interface ExtentPool {
  int RESERVED_BYTES = 64;

  /** Returns how many extents the dirty log may hold at present; at least 4. It may change. */
  int dirtyLimit();

  /** Returns an extent that nothing else reads or writes any more, or -1 at the limit. */
  int acquire();

  /** Takes back an extent that the dirty log has finished with. */
  void release(int extent);
}
