package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.LongRBTreeSet;
import java.util.BitSet;

/**
 * Belady's MIN, which evicts the page that is needed last, as "Significance of Write References on
 * Nonvolatile Buffer Cache" extends it: a write takes its victim from non-volatile memory only.
 *
 * <p>A cached page is known by the position of its next reference. Those never needed again sort
 * after all others, the clean ones last, so that they go first.
 */
final class Min implements Policy {
  private static final long UNNEEDED_DIRTY = 1L << Integer.SIZE;
  private static final long UNNEEDED_CLEAN = 2L << Integer.SIZE;

  private final LongRBTreeSet dram = new LongRBTreeSet();
  private final LongRBTreeSet nonvolatile = new LongRBTreeSet();
  private final BitSet dirtyAt = new BitSet();
  private final Future future;
  private final CacheSize size;
  private final Tally tally;
  private int now = -1;

  Min(CacheSize size, Tally tally, Future future) {
    this.size = size;
    this.tally = tally;
    this.future = future;
  }

  @Override
  public Found read(long page) {
    Found found = take();
    boolean toDram = found == Found.DRAM;
    if (found == Found.NOWHERE) {
      toDram = dram.size() < size.dramPages();
      if (dram.size() + nonvolatile.size() == size.pages()) {
        toDram = !dram.isEmpty() && dram.lastLong() > nonvolatile.lastLong();
        evict(toDram ? dram : nonvolatile);
      }
      tally.readFromDisk(page);
    }
    put(toDram ? dram : nonvolatile, dirtyAt.get(now));
    return found;
  }

  @Override
  public Found write(long page) {
    Found found = take();
    if (nonvolatile.size() == size.nonvolatilePages()) {
      evict(nonvolatile);
    }
    put(nonvolatile, true);
    return found;
  }

  private Found take() {
    now++;
    if (dram.remove(now)) {
      return Found.DRAM;
    }
    return nonvolatile.remove(now) ? Found.NONVOLATILE : Found.NOWHERE;
  }

  private void put(LongRBTreeSet medium, boolean dirty) {
    int next = future.nextUse(now);
    if (next == Future.NEVER) {
      medium.add((dirty ? UNNEEDED_DIRTY : UNNEEDED_CLEAN) | now);
      dirtyAt.set(now, dirty);
    } else {
      medium.add(next);
      dirtyAt.set(next, dirty);
    }
  }

  private void evict(LongRBTreeSet medium) {
    long victim = medium.lastLong();
    medium.remove(victim);
    int position = (int) victim;
    if (dirtyAt.get(position)) {
      dirtyAt.clear(position);
      tally.writeToDisk(future.page(position), 1);
    }
  }
}
