package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Set;

/**
 * "Hibachi: A Cooperative Hybrid Cache with NVRAM and DRAM for Storage Arrays". With none of its
 * parts it is {@link HybridLru}.
 */
final class Hibachi implements Policy {
  static final int PAPER_THRESHOLD = 10;

  private static final double AGING_THRESHOLD = 5.5;

  /** The paper's right prediction, reaction, adjustment and transformation. */
  enum Part {
    LFU,
    MIGRATION,
    RESIZING,
    SEQUENTIAL
  }

  private static final class Page extends RankedQueues.Member {
    final long number;
    int reads;
    boolean dirty;

    Page(long number) {
      this.number = number;
    }
  }

  private final Long2ObjectOpenHashMap<Page> pages = new Long2ObjectOpenHashMap<>();
  private final RankedQueues<Page> clean = new RankedQueues<>();
  private final RankedQueues<Page> dirty = new RankedQueues<>();
  private final SequentialList runs = new SequentialList();
  private final CleanPlacement placement;
  private final GhostCaches ghosts;
  private final CacheSize size;
  private final Tally tally;
  private final int threshold;
  private final boolean lfu;
  private final boolean migration;
  private final boolean resizing;
  private final boolean sequential;
  private long totalReads;

  Hibachi(CacheSize size, Tally tally, Set<Part> parts, int threshold) {
    this.size = size;
    this.tally = tally;
    this.threshold = threshold;
    this.placement = new CleanPlacement(size);
    this.ghosts = new GhostCaches(size, GhostCaches.Steps.HIBACHI);
    this.lfu = parts.contains(Part.LFU);
    this.migration = parts.contains(Part.MIGRATION);
    this.resizing = parts.contains(Part.RESIZING);
    this.sequential = parts.contains(Part.SEQUENTIAL);
  }

  @Override
  public Found read(long number) {
    Page page = pages.get(number);
    if (page == null) {
      readMiss(number);
      return Found.NOWHERE;
    }
    page.reads++;
    if (!page.dirty) {
      clean.moveLast(page, rank(page));
    } else if (!migration) {
      dirty.moveLast(page, 0);
    }
    if (++totalReads > AGING_THRESHOLD * pages.size()) {
      age();
    }
    return page.dirty ? Found.NONVOLATILE : placement.find(number);
  }

  @Override
  public Found write(long number) {
    Page page = pages.get(number);
    if (page != null && page.dirty) {
      dirty.moveLast(page, 0);
      return Found.NONVOLATILE;
    }
    Found found = Found.NOWHERE;
    if (page == null) {
      ghosts.missed(number);
      page = new Page(number);
      pages.put(number, page);
    } else {
      clean.remove(page);
      found = placement.remove(number);
    }
    if (dirty.size() == size.nonvolatilePages() || dirtySideMustGive()) {
      shrinkDirtySide();
    }
    trimCleanSide(cleanLimit(dirty.size() + 1));
    page.dirty = true;
    dirty.addLast(page, 0);
    if (sequential) {
      runs.add(number);
    }
    settleBorrowers();
    return found;
  }

  private void readMiss(long number) {
    ghosts.missed(number);
    if (dirtySideMustGive()) {
      shrinkDirtySide();
    }
    int cleanLimit = cleanLimit(dirty.size());
    tally.readFromDisk(number);
    if (cleanLimit > 0) {
      trimCleanSide(cleanLimit - 1);
      Page page = new Page(number);
      page.reads = 1;
      totalReads++;
      pages.put(number, page);
      clean.addLast(page, rank(page));
      placement.add(number);
    }
    settleBorrowers();
  }

  private void settleBorrowers() {
    placement.makeWayFor(resizing ? dirty.size() : size.nonvolatilePages());
  }

  /** Returns how many clean pages there is room for beside so many dirty ones. */
  private int cleanLimit(int dirtyPages) {
    return resizing ? size.pages() - dirtyPages : size.dramPages();
  }

  private boolean dirtySideMustGive() {
    return resizing
        && clean.size() + dirty.size() == size.pages()
        && clean.size() <= ghosts.desiredCleanPages()
        && dirty.size() > 0;
  }

  private void shrinkDirtySide() {
    if (runs.longestLength() > threshold) {
      flush(runs.removeLongest());
      return;
    }
    Page victim = dirty.lowest();
    dirty.remove(victim);
    if (sequential) {
      runs.remove(victim.number);
    }
    tally.writeToDisk(victim.number, 1);
    if (migration && victim.reads > (clean.size() == 0 ? 0 : clean.lowest().reads)) {
      // The clean victim goes first, so that the migrant gets its place in DRAM.
      trimCleanSide(Math.max(0, cleanLimit(dirty.size() + 1) - 1));
      victim.dirty = false;
      clean.addLast(victim, rank(victim));
      placement.add(victim.number);
    } else {
      evict(victim);
    }
  }

  /** Writes a run, evicts its least read page and keeps the others as the next clean victims. */
  private void flush(SequentialList.Run run) {
    tally.writeToDisk(run.first, run.length);
    Page victim = pages.get(run.last());
    for (long number = run.last(); number >= run.first; number--) {
      Page page = pages.get(number);
      dirty.remove(page);
      page.dirty = false;
      clean.addFirst(page, rank(page));
      placement.add(number);
      victim = page.reads <= victim.reads ? page : victim;
    }
    clean.remove(victim);
    placement.remove(victim.number);
    victim.dirty = true;
    evict(victim);
  }

  private void trimCleanSide(int limit) {
    while (clean.size() > limit) {
      Page victim = clean.lowest();
      clean.remove(victim);
      placement.remove(victim.number);
      evict(victim);
    }
  }

  private void evict(Page page) {
    pages.remove(page.number);
    totalReads -= page.reads;
    if (resizing) {
      ghosts.evicted(page.number, page.dirty, clean.size());
    }
  }

  private void age() {
    totalReads = 0;
    for (Page page : pages.values()) {
      page.reads /= 2;
      totalReads += page.reads;
    }
    if (lfu) {
      clean.toList().forEach(page -> clean.moveLast(page, page.reads));
    }
  }

  private int rank(Page page) {
    return lfu ? page.reads : 0;
  }
}
