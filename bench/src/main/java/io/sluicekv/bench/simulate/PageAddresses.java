package io.sluicekv.bench.simulate;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * Where each page is in the value log, in memory that follows the cache's size. A page starts at a
 * home address that follows from its number. A move is forgotten once it is old and no cache has
 * the page, when it no longer matters where the page is.
 */
final class PageAddresses {
  private static final int HOME_BITS = 45;

  private static final long FIRST_BLOCK = 1L << HOME_BITS;
  private static final long NOT_MOVED = -1;

  private final Long2LongOpenHashMap moved = new Long2LongOpenHashMap();
  // The pages of the latest moves, oldest first; their addresses are consecutive.
  private final LongArrayFIFOQueue latest = new LongArrayFIFOQueue();
  // Which of those a cache was offered, by block modulo the window.
  private final boolean[] offered;
  // Pairs of page and address: older moves that a cache still had when it was last asked.
  private final LongArrayFIFOQueue lingering = new LongArrayFIFOQueue();
  private final int window;
  private final LongPredicate isCached;
  private final LongConsumer dropOldCopy;
  private long nextBlock = FIRST_BLOCK;

  PageAddresses(int cachePages, LongPredicate isCached, LongConsumer dropOldCopy) {
    this.window = cachePages;
    this.offered = new boolean[window];
    this.isCached = isCached;
    this.dropOldCopy = dropOldCopy;
    moved.defaultReturnValue(NOT_MOVED);
  }

  long of(long page) {
    long address = moved.get(page);
    return address == NOT_MOVED ? home(page) : address;
  }

  /** Notes that a cache may hold this address from now on. */
  void noteOffered(long address) {
    if (isLatest(address)) {
      offered[placeOf(address)] = true;
    }
  }

  /** Gives a page an address that was never used, and returns it. */
  long move(long page) {
    if (latest.size() == window) {
      long oldest = (nextBlock - window) * PAGE_BYTES;
      boolean wasOffered = offered[placeOf(oldest)];
      offered[placeOf(oldest)] = false;
      forgetUnlessCached(latest.dequeueLong(), oldest, wasOffered);
      // Two are looked at for each that may have joined, which bounds their number.
      for (int i = 0; wasOffered && i < 2 && !lingering.isEmpty(); i++) {
        forgetUnlessCached(lingering.dequeueLong(), lingering.dequeueLong(), true);
      }
    }
    long address = nextBlock++ * PAGE_BYTES;
    latest.enqueue(page);
    moved.put(page, address);
    return address;
  }

  private void forgetUnlessCached(long page, long address, boolean wasOffered) {
    if (wasOffered && isCached.test(address)) {
      lingering.enqueue(page);
      lingering.enqueue(address);
    } else if (moved.remove(page, address)) {
      dropOldCopy.accept(home(page));
    }
  }

  private boolean isLatest(long address) {
    return address / PAGE_BYTES >= nextBlock - latest.size();
  }

  private int placeOf(long address) {
    return (int) (address / PAGE_BYTES % window);
  }

  private static long home(long page) {
    return (HashCommon.murmurHash3(page) >>> (Long.SIZE - HOME_BITS)) * PAGE_BYTES;
  }
}
