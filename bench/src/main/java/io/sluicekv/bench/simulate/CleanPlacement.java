package io.sluicekv.bench.simulate;

import io.sluicekv.bench.simulate.Policy.Found;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;

/** Knows which clean pages have had to borrow non-volatile memory because DRAM was full. */
final class CleanPlacement {
  private final LongLinkedOpenHashSet borrowers = new LongLinkedOpenHashSet();
  private final CacheSize size;
  private int pagesInDram;

  CleanPlacement(CacheSize size) {
    this.size = size;
  }

  Found find(long page) {
    return borrowers.contains(page) ? Found.NONVOLATILE : Found.DRAM;
  }

  void add(long page) {
    if (pagesInDram < size.dramPages()) {
      pagesInDram++;
    } else {
      borrowers.add(page);
    }
  }

  Found remove(long page) {
    if (borrowers.remove(page)) {
      return Found.NONVOLATILE;
    }
    pagesInDram--;
    return Found.DRAM;
  }

  /** Moves the oldest borrowers into the DRAM that evictions freed, until the dirty pages fit. */
  void makeWayFor(int dirtyPages) {
    while (borrowers.size() + dirtyPages > size.nonvolatilePages()) {
      borrowers.removeFirstLong();
      pagesInDram++;
    }
  }
}
