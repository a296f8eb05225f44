package io.sluicekv.bench.emulate;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Waits for a moment in time. A sleeping thread wakes a tenth of a millisecond late, give or take,
 * which would be much of a light load's latency, so while few threads wait they spin at the end.
 */
final class Waiting {
  private static final int MOST_SPINNERS = 4;
  private static final long SPIN_NANOS = 300_000;
  private static final AtomicInteger WAITERS = new AtomicInteger();

  private Waiting() {}

  static void until(long deadlineNanos) {
    if (deadlineNanos - System.nanoTime() <= 0) {
      return;
    }
    long spinNanos = WAITERS.incrementAndGet() <= MOST_SPINNERS ? SPIN_NANOS : 0;
    for (long left; (left = deadlineNanos - System.nanoTime()) > 0; ) {
      if (left > spinNanos) {
        LockSupport.parkNanos(left - spinNanos);
      } else {
        Thread.yield();
      }
    }
    WAITERS.decrementAndGet();
  }
}
