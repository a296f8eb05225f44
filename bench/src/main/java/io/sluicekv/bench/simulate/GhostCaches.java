package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;

/**
 * Remembers as many evicted pages as the cache holds, and moves the desired boundary between clean
 * and dirty pages toward the side whose victims come back.
 */
final class GhostCaches {
  /** How far a ghost hit moves the boundary. */
  enum Steps {
    /** One page, or the ratio of the other list to the one that was hit. */
    ARC,
    /** One page toward clean; twice ARC's step toward dirty. */
    HIBACHI
  }

  private final LongLinkedOpenHashSet clean = new LongLinkedOpenHashSet();
  private final LongLinkedOpenHashSet dirty = new LongLinkedOpenHashSet();
  private final CacheSize size;
  private final Steps steps;
  private int desiredDirtyPages;

  GhostCaches(CacheSize size, Steps steps) {
    this.size = size;
    this.steps = steps;
    this.desiredDirtyPages = size.nonvolatilePages();
  }

  int desiredCleanPages() {
    return size.pages() - desiredDirtyPages;
  }

  void missed(long page) {
    int cleanGhosts = clean.size();
    int dirtyGhosts = dirty.size();
    if (clean.remove(page)) {
      int step = steps == Steps.ARC ? Math.max(1, dirtyGhosts / cleanGhosts) : 1;
      desiredDirtyPages = Math.max(0, desiredDirtyPages - step);
    } else if (dirty.remove(page)) {
      long step = (steps == Steps.ARC ? 1L : 2L) * Math.max(1, cleanGhosts / dirtyGhosts);
      desiredDirtyPages = (int) Math.min(size.nonvolatilePages(), desiredDirtyPages + step);
    }
  }

  /** As in ARC, a side forgets first when its pages and ghosts together exceed the cache. */
  void evicted(long page, boolean wasDirty, int cleanPages) {
    (wasDirty ? dirty : clean).add(page);
    if (clean.size() + dirty.size() > size.pages()) {
      boolean cleanIsOver = clean.size() + cleanPages > size.pages();
      (cleanIsOver || dirty.isEmpty() ? clean : dirty).removeFirstLong();
    }
  }
}
