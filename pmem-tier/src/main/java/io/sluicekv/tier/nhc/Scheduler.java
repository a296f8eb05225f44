package io.sluicekv.tier.nhc;

import io.sluicekv.SchedulerTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/**
 * Routes reads between the block cache and flash, and watches how long they take. Thread-safe.
 *
 * <p>It has no thread: the reader that ends an interval takes the step. Every read is counted, but
 * only a hundred or so in an interval are timed and take the lock, however many there are.
 */
public final class Scheduler {
  /** How the admit values are found. */
  public enum Algorithm {
    CLASSIC,
    /** Algorithm 1 of the Orthus paper as published; kept as a baseline. */
    PAPER,
    STEERING
  }

  private static final long INTERVAL_NANOS = 5_000_000;
  private static final long LONGEST_INTERVAL_NANOS = 100_000_000;
  private static final int SAMPLES_PER_INTERVAL = 96;
  private static final int MAX_SAMPLES = 4096;
  private static final int MAX_SAMPLE_MASK = 1023;

  // A ticket holds the start time, the number of reads ahead, and a bit that says it is timed.
  private static final int TIME_SHIFT = 13;
  private static final int MAX_AHEAD = (1 << (TIME_SHIFT - 1)) - 1;

  private final Policy policy;
  private final LongSupplier nanoClock;
  private final LongAdder[] begun = {new LongAdder(), new LongAdder()};
  private final LongAdder[] ended = {new LongAdder(), new LongAdder()};
  private final AtomicBoolean probe = new AtomicBoolean();
  private volatile Policy.Routing routing = Policy.Routing.CLASSIC;
  private volatile int sampleMask;

  // Guarded by this.
  private List<Interval.Read> sample = new ArrayList<>();
  private long intervalStartNanos;
  private long readsBefore;

  public Scheduler(Algorithm algorithm, SchedulerTarget target, LongSupplier nanoClock) {
    this.policy =
        switch (algorithm) {
          case CLASSIC -> Policy.CLASSIC;
          case PAPER -> new PaperPolicy(target);
          case STEERING -> new SteeringPolicy(target);
        };
    this.nanoClock = nanoClock;
    this.intervalStartNanos = nanoClock.getAsLong();
  }

  /** Returns whether a miss should enter the block cache. */
  public boolean dataAdmit() {
    return routing.dataAdmit();
  }

  /** Returns the share of hits that go to the block cache. */
  public double loadAdmit() {
    return routing.loadAdmit();
  }

  /** Returns where a read that the block cache holds should go, given a random number. */
  public Device routeHit(int random) {
    if (probe.get() && probe.compareAndSet(true, false)) {
      return Device.CAPACITY;
    }
    return (random >>> 12) < routing.loadAdmit() * (1 << 20) ? Device.FAST : Device.CAPACITY;
  }

  /**
   * Notes the start of a read, and returns a ticket that must be passed to {@link #end}. The random
   * number may be the one that routed it: the two use different bits.
   */
  public long begin(Device device, int random) {
    int at = device.ordinal();
    begun[at].increment();
    if ((random & sampleMask) != 0) {
      return 0;
    }
    long ahead = Math.max(0, Math.min(MAX_AHEAD, begun[at].sum() - ended[at].sum() - 1));
    return nanoClock.getAsLong() << TIME_SHIFT | ahead << 1 | 1;
  }

  /** Notes the end of a read; {@code hit} says whether the block cache held it. */
  public void end(Device device, long ticket, boolean hit) {
    ended[device.ordinal()].increment();
    if (ticket != 0) {
      long now = nanoClock.getAsLong();
      long latency = ((now << TIME_SHIFT) - (ticket >> TIME_SHIFT << TIME_SHIFT)) >> TIME_SHIFT;
      record(new Interval.Read(device, hit, latency, (int) (ticket >> 1 & MAX_AHEAD)), now);
    }
  }

  /** Returns to classic caching if reads have stopped, since then no reader takes a step. */
  public synchronized void noticeIdleness() {
    if (nanoClock.getAsLong() - intervalStartNanos > Policy.IDLE_NANOS) {
      routing = Policy.Routing.CLASSIC;
      probe.set(false);
      sampleMask = 0;
    }
  }

  private synchronized void record(Interval.Read read, long now) {
    sample.add(read);
    long elapsed = now - intervalStartNanos;
    boolean enough = sample.size() >= policy.samplesWanted() || elapsed >= LONGEST_INTERVAL_NANOS;
    if ((elapsed >= INTERVAL_NANOS && enough) || sample.size() >= MAX_SAMPLES) {
      step(Math.max(1, elapsed));
      intervalStartNanos = now;
    }
  }

  private void step(long elapsedNanos) {
    long readsNow = ended[0].sum() + ended[1].sum();
    long reads = readsNow - readsBefore;
    readsBefore = readsNow;
    Policy.Routing next = policy.step(new Interval(elapsedNanos, reads, sample));
    routing = next;
    probe.set(next.probe());
    sample = new ArrayList<>();
    long readsPerSample = reads * INTERVAL_NANOS / elapsedNanos / SAMPLES_PER_INTERVAL;
    sampleMask = (int) Math.min(MAX_SAMPLE_MASK, Long.highestOneBit(readsPerSample | 1) - 1);
  }
}
