package io.sluicekv.bench.nhc;

import io.sluicekv.Store;
import io.sluicekv.StoreStats;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/** Threads that each make one request after another. Their number and working set can change. */
final class Clients implements AutoCloseable {
  /** Out of every hundred requests: how many go to the working set, and how many of those write. */
  record Mix(int hotPercent, int writePercent) {
    static final Mix READS_95 = new Mix(95, 0);
  }

  /** A twentieth of a second of a run. */
  record Tick(
      double seconds,
      double opsPerSecond,
      double meanMicros,
      double p99Micros,
      double loadAdmit,
      boolean dataAdmit) {}

  record Figures(double opsPerSecond, double meanMicros, double p99Micros, List<Tick> ticks) {}

  static final double TICK_SECONDS = 0.05;

  private final Store store;
  private final Dataset data;
  private final Mix mix;
  private final Recorder latencies = new Recorder(3);
  private final List<Thread> threads = new ArrayList<>();
  private final AtomicLong coldTurn = new AtomicLong();
  private volatile int active;
  private volatile int workingSet;
  private volatile boolean closed;
  private volatile @Nullable RuntimeException failure;

  Clients(Store store, Dataset data, Mix mix) {
    this.store = store;
    this.data = data;
    this.mix = mix;
  }

  /** Gives each group a tick in turn, so that all meet the same noise, and returns their rates. */
  static double[] inTurns(List<Clients> groups, int count, double secondsEach)
      throws InterruptedException {
    double[] rates = new double[groups.size()];
    int rounds = (int) Math.max(1, secondsEach / TICK_SECONDS);
    for (int round = -rounds / 4; round < rounds; round++) {
      for (int turn = 0; turn < rates.length; turn++) {
        int at = Math.floorMod(round + turn, rates.length);
        groups.get(at).setActive(count);
        double rate = groups.get(at).watch(TICK_SECONDS).opsPerSecond();
        groups.get(at).setActive(0);
        rates[at] += round < 0 ? 0 : rate / rounds;
      }
    }
    return rates;
  }

  void setActive(int count) {
    active = count;
    threads.forEach(LockSupport::unpark);
    while (threads.size() < count) {
      int id = threads.size();
      Thread thread = new Thread(() -> run(id), "nhc-client-" + id);
      thread.setDaemon(true);
      threads.add(thread);
      thread.start();
    }
  }

  void shiftWorkingSet() {
    workingSet = 1;
  }

  /** Lets the clients run for a time, and returns what they did in it. */
  Figures watch(double seconds) throws InterruptedException {
    Histogram all = new Histogram(3);
    List<Tick> ticks = new ArrayList<>();
    Histogram tick = latencies.getIntervalHistogram();
    long start = System.nanoTime();
    double elapsed = 0;
    for (int i = 1; i <= Math.max(1, Math.round(seconds / TICK_SECONDS)); i++) {
      TimeUnit.NANOSECONDS.sleep(start + (long) (i * TICK_SECONDS * 1e9) - System.nanoTime());
      tick = latencies.getIntervalHistogram(tick);
      double before = elapsed;
      elapsed = (System.nanoTime() - start) / 1e9;
      all.add(tick);
      StoreStats stats = store.stats();
      double rate = tick.getTotalCount() / (elapsed - before);
      ticks.add(
          new Tick(elapsed, rate, mean(tick), p99(tick), stats.loadAdmit(), stats.dataAdmit()));
    }
    RuntimeException failed = failure;
    if (failed != null) {
      throw failed;
    }
    return new Figures(all.getTotalCount() / elapsed, mean(all), p99(all), ticks);
  }

  @Override
  public void close() throws InterruptedException {
    closed = true;
    for (Thread thread : threads) {
      LockSupport.unpark(thread);
      thread.join();
    }
  }

  private void run(int id) {
    SplittableRandom random = new SplittableRandom(id);
    // Misses come evenly, not by chance: a few more or fewer would swamp a light load's figure.
    int missCredit = random.nextInt(100);
    try {
      while (!closed) {
        if (id >= active) {
          LockSupport.park();
          continue;
        }
        missCredit += 100 - mix.hotPercent();
        long start = System.nanoTime();
        if (missCredit >= 100) {
          missCredit -= 100;
          data.read(store, data.coldKey(coldTurn.getAndIncrement()));
        } else if (random.nextInt(mix.hotPercent()) < mix.writePercent()) {
          data.write(store, data.hotKey(workingSet, random.nextInt(data.hotKeys())));
        } else {
          data.read(store, data.hotKey(workingSet, random.nextInt(data.hotKeys())));
        }
        latencies.recordValue(System.nanoTime() - start);
      }
    } catch (RuntimeException e) {
      failure = e;
    }
  }

  private static double mean(Histogram nanos) {
    return nanos.getMean() / 1e3;
  }

  private static double p99(Histogram nanos) {
    return nanos.getValueAtPercentile(99) / 1e3;
  }
}
