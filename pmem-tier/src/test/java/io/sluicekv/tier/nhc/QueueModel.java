package io.sluicekv.tier.nhc;

import io.sluicekv.SchedulerTarget;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** Readers, two queueing devices and a scheduler, in virtual time. */
final class QueueModel {
  /** A device that moves one read in {@code serviceNanos}, then answers after a latency. */
  record Speed(long serviceNanos, long latencyNanos) {
    double readsPerSecond() {
      return 1e9 / serviceNanos;
    }
  }

  record Result(double readsPerSecond, long p99Nanos) {}

  private record Pending(
      long startNanos, long doneNanos, Device device, long ticket, boolean hit) {}

  final Scheduler scheduler;
  double hitRate = 0.95;

  private final Speed[] speeds;
  private final long[] busyUntilNanos = new long[2];
  private final SplittableRandom random = new SplittableRandom(1);
  private final PriorityQueue<Pending> pending =
      new PriorityQueue<>(Comparator.comparingLong(Pending::doneNanos));
  private long nowNanos;

  QueueModel(Scheduler.Algorithm algorithm, SchedulerTarget target, Speed fast, Speed capacity) {
    scheduler = new Scheduler(algorithm, target, () -> nowNanos);
    speeds = new Speed[] {fast, capacity};
  }

  Result run(int readers, double seconds) {
    long endNanos = nowNanos + (long) (seconds * 1e9);
    LongStream.Builder latencies = LongStream.builder();
    while (nowNanos < endNanos) {
      while (pending.size() < readers) {
        begin();
      }
      Pending read = pending.remove();
      nowNanos = read.doneNanos();
      scheduler.end(read.device(), read.ticket(), read.hit());
      latencies.add(nowNanos - read.startNanos());
    }
    long[] sorted = latencies.build().sorted().toArray();
    return new Result(sorted.length / seconds, sorted[(int) (sorted.length * 0.99)]);
  }

  private void begin() {
    boolean hit = random.nextDouble() < hitRate;
    int dice = random.nextInt();
    Device device = hit ? scheduler.routeHit(dice) : Device.CAPACITY;
    long ticket = scheduler.begin(device, dice);
    long latency = (long) (speeds[device.ordinal()].latencyNanos() * random.nextDouble(0.95, 1.05));
    pending.add(new Pending(nowNanos, transfer(device) + latency, device, ticket, hit));
    if (!hit && scheduler.dataAdmit()) {
      transfer(Device.FAST);
    }
  }

  private long transfer(Device device) {
    int at = device.ordinal();
    busyUntilNanos[at] = Math.max(busyUntilNanos[at], nowNanos) + speeds[at].serviceNanos();
    return busyUntilNanos[at];
  }
}
