package io.sluicekv.bench.simulate;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * Where each page is in the value log, in memory that follows the cache's size. A page starts at a
 * home address that follows from its number. A move is forgotten once it is old and no cache has
 * the page, when it no longer matters where the page is.
 */
final class PageAddresses {
  private static final int HOME_BITS = 45;
  private static final int MOVES_PER_CACHED_PAGE = 2;

  private final Long2LongLinkedOpenHashMap moved = new Long2LongLinkedOpenHashMap();
  private final long mostMoves;
  private final LongPredicate isCached;
  private final LongConsumer dropOldCopy;
  private long nextBlock = 1L << HOME_BITS;

  PageAddresses(int cachePages, LongPredicate isCached, LongConsumer dropOldCopy) {
    this.mostMoves = (long) MOVES_PER_CACHED_PAGE * cachePages;
    this.isCached = isCached;
    this.dropOldCopy = dropOldCopy;
  }

  long of(long page) {
    return moved.getOrDefault(page, home(page));
  }

  /** Gives a page an address that was never used, and returns it. */
  long move(long page) {
    while (moved.size() >= mostMoves) {
      long oldest = moved.firstLongKey();
      long address = moved.removeFirstLong();
      if (isCached.test(address)) {
        moved.put(oldest, address);
      } else {
        dropOldCopy.accept(home(oldest));
      }
    }
    long address = nextBlock++ * PAGE_BYTES;
    moved.putAndMoveToLast(page, address);
    return address;
  }

  private static long home(long page) {
    return (HashCommon.murmurHash3(page) >>> (Long.SIZE - HOME_BITS)) * PAGE_BYTES;
  }
}
