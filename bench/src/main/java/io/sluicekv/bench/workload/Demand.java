package io.sluicekv.bench.workload;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleToIntFunction;
import java.util.function.DoubleUnaryOperator;

/** When requests are meant to start. Times count from the start of a run; use one for one run. */
@FunctionalInterface
public interface Demand {
  /** Returns when this thread's next request is due, which may be long past. */
  long nextDueNanos(int thread, long nowNanos);

  /**
   * Returns requests that arrive at a rate, given by the second of the run, whether or not the
   * engine keeps up. Whichever thread is free takes the next.
   */
  static Demand atRate(DoubleUnaryOperator opsPerSecond) {
    AtomicLong next = new AtomicLong();
    return (thread, nowNanos) ->
        next.getAndUpdate(
            due -> due + Math.max(1, Math.round(1e9 / opsPerSecond.applyAsDouble(due / 1e9))));
  }

  /**
   * Returns requests from a number of threads, given by the second of the run, that each ask again
   * as soon as they are answered.
   */
  static Demand fromThreads(DoubleToIntFunction activeThreads, long runNanos) {
    long stepNanos = Math.max(1, runNanos / 10_000);
    return (thread, nowNanos) -> {
      long due = nowNanos;
      while (due < runNanos && thread >= activeThreads.applyAsInt(due / 1e9)) {
        due += stepNanos;
      }
      return due;
    };
  }
}
