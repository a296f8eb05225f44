package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;

/** A write-back cache in one medium that keeps its pages in order of use. */
abstract class RecencyCache implements Policy {
  /** From the least to the most recently used. */
  final LongLinkedOpenHashSet pages = new LongLinkedOpenHashSet();

  final LongOpenHashSet dirty = new LongOpenHashSet();
  final Tally tally;
  private final int capacity;
  private final Found medium;

  RecencyCache(CacheSize size, Tally tally) {
    this.tally = tally;
    this.capacity = size.pages();
    this.medium = size.nonvolatilePages() == 0 ? Found.DRAM : Found.NONVOLATILE;
  }

  /** Frees at least one page of a full cache. */
  abstract void makeRoom();

  /** Called when a page turns dirty. */
  void dirtied(long page) {}

  @Override
  public final Found read(long page) {
    Found found = use(page);
    if (found == Found.NOWHERE) {
      tally.readFromDisk(page);
    }
    return found;
  }

  @Override
  public final Found write(long page) {
    Found found = use(page);
    if (dirty.add(page)) {
      dirtied(page);
    }
    return found;
  }

  final void writeIfDirty(long page) {
    if (dirty.remove(page)) {
      tally.writeToDisk(page, 1);
    }
  }

  private Found use(long page) {
    if (pages.size() == capacity && !pages.contains(page)) {
      makeRoom();
    }
    return pages.addAndMoveToLast(page) ? Found.NOWHERE : medium;
  }
}
