package io.sluicekv.tier.cache;

/**
 * Chooses the slot to empty, in the manner of S3-FIFO. A new block waits in a short queue and
 * leaves from its end unless it was read meanwhile, so a scan cannot flush the cache. The others
 * are swept by a clock. {@link #touch} needs no lock; all else runs under the cache's.
 */
final class Replacement {
  static final int BYTES_PER_SLOT = 2 + Integer.BYTES;

  private static final int PROBATION_SHARE = 10;
  private static final int MAX_READS = 3;
  private static final int BURST_BLOCKS = 32;

  // When more than one admission in eight is of a block that just left the queue, the working set
  // has moved and the queue is too short for it. The clock then evicts instead.
  private static final int REGRET_WEIGHT = 8;
  private static final int PATIENCE = 32;

  private static final byte EMPTY = 0;
  private static final byte PROBATION = 1;
  private static final byte PROVEN = 2;
  // Added to any of the three while the queue has an entry for the slot, which is left to lapse.
  private static final byte QUEUED = 4;

  private final byte[] states;
  private final byte[] reads;
  private final int[] queue;
  private int head;
  private int queued;
  private int onProbation;
  private int size;
  private int hand;
  private int regret;

  Replacement(int slots) {
    states = new byte[slots];
    reads = new byte[slots];
    queue = new int[slots];
  }

  int size() {
    return size;
  }

  boolean holds(int slot) {
    return state(slot) != EMPTY;
  }

  /** Counts a read. A count lost in a race does no harm. */
  void touch(int slot) {
    byte count = reads[slot];
    if (count < MAX_READS) {
      reads[slot] = (byte) (count + 1);
    }
  }

  /** Returns what would be lost with a slot: 0 if it is empty, and more the more it is read. */
  int worth(int slot) {
    return holds(slot) ? 1 + reads[slot] : 0;
  }

  void add(int slot, boolean proven) {
    size++;
    reads[slot] = (byte) (proven ? 1 : 0);
    states[slot] |= proven ? PROVEN : PROBATION;
    if (proven) {
      return;
    }
    onProbation++;
    if ((states[slot] & QUEUED) == 0) {
      states[slot] |= QUEUED;
      queue[(head + queued++) % queue.length] = slot;
    }
    // Reads that closely follow a miss are of the block's other records, and prove nothing.
    int burst = Math.min(BURST_BLOCKS, size / PROBATION_SHARE / 4);
    if (burst > 0 && queued > burst) {
      reads[queue[(head + queued - 1 - burst) % queue.length]] = 0;
    }
  }

  boolean isProven(int slot) {
    return state(slot) == PROVEN;
  }

  /** Notes an admission, and whether its block had lately left the queue or the clock. */
  void noteAdmission(boolean leftQueue, boolean leftClock) {
    // The long tail of a steady load comes back too, but then so does what the clock evicts.
    int change = leftQueue ? REGRET_WEIGHT : leftClock ? -2 * REGRET_WEIGHT : 0;
    regret = Math.max(0, Math.min(4 * PATIENCE, regret + change - 1));
  }

  void remove(int slot) {
    size--;
    if (state(slot) == PROBATION) {
      onProbation--;
    }
    states[slot] &= QUEUED;
  }

  /** Returns the slot to empty next, which the caller then removes, or -1 if none holds a block. */
  int victim() {
    while (onProbation > size / PROBATION_SHARE
        && (regret < PATIENCE || onProbation > size * 3L / 4)) {
      int slot = queue[head];
      head = (head + 1) % queue.length;
      queued--;
      states[slot] &= ~QUEUED;
      if (state(slot) == PROBATION) {
        if (reads[slot] == 0) {
          return slot;
        }
        states[slot] = PROVEN;
        onProbation--;
      }
    }
    // Readers raise counts during the sweep, so it stops sparing after enough rounds.
    for (long swept = 0; size > 0; swept++) {
      if (state(hand) == PROVEN) {
        if (reads[hand] <= 0 || swept > (long) MAX_READS * states.length) {
          return passHand();
        }
        reads[hand]--;
      }
      passHand();
    }
    return -1;
  }

  private int passHand() {
    int passed = hand;
    hand = (hand + 1) % states.length;
    return passed;
  }

  private int state(int slot) {
    return states[slot] & ~QUEUED;
  }
}
