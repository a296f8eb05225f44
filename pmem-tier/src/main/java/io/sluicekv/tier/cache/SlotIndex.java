package io.sluicekv.tier.cache;

import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Which block is in which slot. One thread at a time changes it; any number look, without a lock.
 *
 * <p>A slot's stamp holds its block and a version that changes with every use, so a reader that
 * sees the same stamp before and after copying has copied that block. A look-up that races with a
 * change may miss, which is harmless.
 */
final class SlotIndex {
  static final int BLOCK_BITS = 46;
  static final int BYTES_PER_SLOT = Long.BYTES + 2 * Integer.BYTES;

  private static final long BLOCK_MASK = (1L << BLOCK_BITS) - 1;
  private static final long PRESENT = 1L << BLOCK_BITS;
  private static final long UNCHECKED = PRESENT << 1;
  private static final long VERSION = PRESENT << 2;

  private final AtomicLongArray stamps;
  private final int[] table; // slot + 1, by linear probing; at most half full

  SlotIndex(int slots) {
    stamps = new AtomicLongArray(slots);
    table = new int[2 * slots + 1];
  }

  static boolean holds(long stamp, long block) {
    return (stamp & (PRESENT | BLOCK_MASK)) == (PRESENT | block);
  }

  /** Returns whether the block was found at opening, and its bytes have not been checked since. */
  static boolean isUnchecked(long stamp) {
    return (stamp & UNCHECKED) != 0;
  }

  long stamp(int slot) {
    return stamps.get(slot);
  }

  /** Returns whether the slot has kept its block through all reads made since {@code stamp}. */
  boolean unchangedSince(int slot, long stamp) {
    VarHandle.acquireFence();
    return ((stamps.get(slot) ^ stamp) & ~UNCHECKED) == 0;
  }

  void markChecked(int slot, long stamp) {
    stamps.compareAndSet(slot, stamp, stamp & ~UNCHECKED);
  }

  /** Returns the block's slot, or -1. */
  int find(long block) {
    for (int at = home(block), entry; (entry = table[at]) != 0; at = next(at)) {
      if (holds(stamps.get(entry - 1), block)) {
        return entry - 1;
      }
    }
    return -1;
  }

  void add(int slot, long block, boolean unchecked) {
    stamps.set(slot, nextVersion(slot) | PRESENT | (unchecked ? UNCHECKED : 0) | block);
    int at = home(block);
    while (table[at] != 0) {
      at = next(at);
    }
    table[at] = slot + 1;
  }

  /** Empties a slot that holds a block, and returns the block. */
  long remove(int slot) {
    long block = stamps.getAndSet(slot, nextVersion(slot)) & BLOCK_MASK;
    int gap = home(block);
    while (table[gap] != slot + 1) {
      gap = next(gap);
    }
    for (int at = next(gap); table[at] != 0; at = next(at)) {
      int home = home(stamps.get(table[at] - 1) & BLOCK_MASK);
      if (distance(home, at) >= distance(gap, at)) {
        table[gap] = table[at];
        gap = at;
      }
    }
    table[gap] = 0;
    return block;
  }

  private long nextVersion(int slot) {
    return (stamps.get(slot) & -VERSION) + VERSION;
  }

  private int home(long block) {
    return (int) ((block * 0x9e3779b97f4a7c15L >>> 32) * table.length >>> 32);
  }

  private int next(int at) {
    return at + 1 == table.length ? 0 : at + 1;
  }

  private int distance(int from, int to) {
    return to >= from ? to - from : to - from + table.length;
  }
}
