package io.sluicekv.bench.simulate;

import java.util.Arrays;

/** An LRU in DRAM that writes all its dirty pages, in ascending order, every 30 seconds. */
final class FlushedDram extends RecencyCache {
  private static final double PERIOD_SECONDS = 30;

  private double startSeconds = Double.NaN;
  private long flushedPeriod;

  FlushedDram(CacheSize size, Tally tally) {
    super(size, tally);
  }

  @Override
  public void advanceTo(double seconds) {
    if (Double.isNaN(startSeconds)) {
      startSeconds = seconds;
    }
    long period = (long) ((seconds - startSeconds) / PERIOD_SECONDS);
    if (period > flushedPeriod) {
      flushedPeriod = period;
      long[] flushed = dirty.toLongArray();
      Arrays.sort(flushed);
      for (long page : flushed) {
        writeIfDirty(page);
      }
    }
  }

  @Override
  void makeRoom() {
    writeIfDirty(pages.removeFirstLong());
  }
}
