package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;

/** An LRU of clean pages in DRAM beside an LRU of dirty pages in non-volatile memory. */
final class HybridLru implements Policy {
  private final LongLinkedOpenHashSet clean = new LongLinkedOpenHashSet();
  private final LongLinkedOpenHashSet dirty = new LongLinkedOpenHashSet();
  private final CacheSize size;
  private final Tally tally;

  HybridLru(CacheSize size, Tally tally) {
    this.size = size;
    this.tally = tally;
  }

  @Override
  public Found read(long page) {
    if (dirty.contains(page)) {
      dirty.addAndMoveToLast(page);
      return Found.NONVOLATILE;
    }
    if (!clean.addAndMoveToLast(page)) {
      return Found.DRAM;
    }
    tally.readFromDisk(page);
    if (clean.size() > size.dramPages()) {
      clean.removeFirstLong();
    }
    return Found.NOWHERE;
  }

  @Override
  public Found write(long page) {
    if (!dirty.addAndMoveToLast(page)) {
      return Found.NONVOLATILE;
    }
    if (dirty.size() > size.nonvolatilePages()) {
      tally.writeToDisk(dirty.removeFirstLong(), 1);
    }
    return clean.remove(page) ? Found.DRAM : Found.NOWHERE;
  }
}
