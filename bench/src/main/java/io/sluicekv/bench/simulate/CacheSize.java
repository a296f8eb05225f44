package io.sluicekv.bench.simulate;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;

/** The pages of a cache, by medium. */
record CacheSize(int dramPages, int nonvolatilePages) {
  private static final long MOST_BYTES = 1L << 42;

  /** Splits a cache, leaving at least one page non-volatile. */
  static CacheSize of(long bytes, double nonvolatileShare) {
    if (bytes < 2 * PAGE_BYTES || bytes > MOST_BYTES) {
      throw new IllegalArgumentException(
          "--cache must be from 8KiB to 4TiB, not " + bytes + " bytes; give a unit, as in 64MiB");
    }
    int pages = (int) (bytes / PAGE_BYTES);
    int nonvolatile = (int) Math.max(1, Math.round(pages * nonvolatileShare));
    return new CacheSize(pages - nonvolatile, nonvolatile);
  }

  int pages() {
    return dramPages + nonvolatilePages;
  }

  CacheSize allDram() {
    return new CacheSize(pages(), 0);
  }

  CacheSize allNonvolatile() {
    return new CacheSize(0, pages());
  }
}
