package io.sluicekv.bench.simulate;

/**
 * "Non-Volatile Memory Based Cache Replacement Policy": an LRU that would rather write and evict a
 * run of consecutive dirty pages, if one is as long as its threshold.
 */
final class ThresholdLru extends RecencyCache {
  static final int PAPER_THRESHOLD = 32;

  /** One page is not a run. */
  private static final int LEAST_DYNAMIC_THRESHOLD = 2;

  /**
   * A threshold that moves rises by one when a run meets it; this says how it falls when none does.
   */
  enum Fall {
    NEVER,
    BY_HALF,
    BY_ONE
  }

  private final SequentialList runs = new SequentialList();
  private final Fall fall;
  private int threshold;

  ThresholdLru(CacheSize size, Tally tally, Fall fall, int threshold) {
    super(size, tally);
    this.fall = fall;
    this.threshold = threshold;
  }

  @Override
  void dirtied(long page) {
    runs.add(page);
  }

  @Override
  void makeRoom() {
    if (runs.longestLength() >= threshold) {
      SequentialList.Run run = runs.removeLongest();
      for (long page = run.first; page <= run.last(); page++) {
        writeIfDirty(page);
        pages.remove(page);
      }
      threshold += fall == Fall.NEVER ? 0 : 1;
      return;
    }
    long victim = pages.removeFirstLong();
    if (dirty.contains(victim)) {
      SequentialList.Run run = runs.removeRunOf(victim);
      for (long page = run.first; page <= run.last(); page++) {
        writeIfDirty(page);
      }
    }
    if (fall != Fall.NEVER) {
      threshold =
          Math.max(LEAST_DYNAMIC_THRESHOLD, fall == Fall.BY_HALF ? threshold / 2 : threshold - 1);
    }
  }
}
