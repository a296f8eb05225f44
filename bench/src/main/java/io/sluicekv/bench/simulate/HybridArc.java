package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;

/** LRUs of clean and of dirty pages, between which ARC's rule splits the non-volatile memory. */
final class HybridArc implements Policy {
  private final LongLinkedOpenHashSet clean = new LongLinkedOpenHashSet();
  private final LongLinkedOpenHashSet dirty = new LongLinkedOpenHashSet();
  private final CleanPlacement placement;
  private final GhostCaches ghosts;
  private final CacheSize size;
  private final Tally tally;

  HybridArc(CacheSize size, Tally tally) {
    this.size = size;
    this.tally = tally;
    this.placement = new CleanPlacement(size);
    this.ghosts = new GhostCaches(size, GhostCaches.Steps.ARC);
  }

  @Override
  public Found read(long page) {
    if (dirty.contains(page)) {
      dirty.addAndMoveToLast(page);
      return Found.NONVOLATILE;
    }
    if (clean.contains(page)) {
      clean.addAndMoveToLast(page);
      return placement.find(page);
    }
    ghosts.missed(page);
    makeRoom(1);
    tally.readFromDisk(page);
    clean.add(page);
    placement.add(page);
    return Found.NOWHERE;
  }

  @Override
  public Found write(long page) {
    if (dirty.contains(page)) {
      dirty.addAndMoveToLast(page);
      return Found.NONVOLATILE;
    }
    Found found = clean.remove(page) ? placement.remove(page) : Found.NOWHERE;
    ghosts.missed(page);
    if (dirty.size() == size.nonvolatilePages()) {
      evictDirty();
    }
    makeRoom(0);
    dirty.add(page);
    placement.makeWayFor(dirty.size());
    return found;
  }

  private void makeRoom(int arrivingCleanPages) {
    if (clean.size() + dirty.size() < size.pages()) {
      return;
    }
    if (!clean.isEmpty() && clean.size() + arrivingCleanPages > ghosts.desiredCleanPages()
        || dirty.isEmpty()) {
      long victim = clean.removeFirstLong();
      placement.remove(victim);
      ghosts.evicted(victim, false, clean.size());
    } else {
      evictDirty();
    }
  }

  private void evictDirty() {
    long victim = dirty.removeFirstLong();
    tally.writeToDisk(victim, 1);
    ghosts.evicted(victim, true, clean.size());
  }
}
