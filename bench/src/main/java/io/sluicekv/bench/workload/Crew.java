package io.sluicekv.bench.workload;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;

/** The threads of one run. They start together, and all stop when one fails. */
final class Crew {
  private final List<Thread> threads = new ArrayList<>();
  private final Tally[] tallies;
  private final Phaser gate;
  private final CountDownLatch failed = new CountDownLatch(1);
  private final AtomicReference<Throwable> failure = new AtomicReference<>();
  private volatile boolean stopped;
  private volatile long startNanos;

  Crew(int size) {
    tallies = new Tally[size];
    gate = new Phaser(size + 1);
  }

  /** Runs {@code work} once on each thread, giving it the thread's index. */
  void start(IntFunction<Tally> work) {
    for (int i = 0; i < tallies.length; i++) {
      int index = i;
      Thread thread = new Thread(() -> runMember(work, index), "client-" + index);
      thread.setDaemon(true);
      thread.start();
      threads.add(thread);
    }
    startNanos = System.nanoTime();
    gate.arrive();
  }

  long elapsedNanos() {
    return System.nanoTime() - startNanos;
  }

  boolean isStopped() {
    return stopped;
  }

  /** Waits until the run is {@code nanos} old, and returns false at once if a thread fails. */
  boolean awaitAge(long nanos) throws InterruptedException {
    return !failed.await(nanos - elapsedNanos(), TimeUnit.NANOSECONDS);
  }

  void stop() {
    stopped = true;
  }

  /** Waits for every thread, and returns their sum or throws the first failure. */
  Tally join() throws InterruptedException {
    for (Thread thread : threads) {
      thread.join();
    }
    Throwable cause = failure.get();
    if (cause != null) {
      throw cause instanceof RuntimeException e ? e : new IllegalStateException(cause);
    }
    return List.of(tallies).stream().reduce(Tally::beside).orElseThrow();
  }

  private void runMember(IntFunction<Tally> work, int index) {
    gate.arriveAndAwaitAdvance();
    try {
      tallies[index] = work.apply(index);
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
      stop();
      failed.countDown();
    }
  }
}
