package io.sluicekv.bench.workload;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/**
 * A run whose requests follow a {@link Demand}. Every latency counts from when the request was due,
 * so a stall is charged to all the requests that it held up, not only to the one that met it.
 */
public final class PacedRun {
  private static final long LONGEST_PARK_NANOS = 50_000_000;

  private final Clients clients;
  private final Operation operation;
  private final Demand demand;
  private final long runNanos;
  private final Crew crew;
  private final Recorder recorder = new Recorder(2);

  /** Prepares one run. */
  public PacedRun(Clients clients, Operation operation, Demand demand, Duration time) {
    this.clients = clients;
    this.operation = operation;
    this.demand = demand;
    this.runNanos = time.toNanos();
    this.crew = new Crew(clients.threads());
  }

  /**
   * Runs to the end. Requests that an overloaded engine has not begun by then are dropped, which
   * shows as a throughput below the rate.
   *
   * @param eachInterval is told what finished in each of {@code intervals} equal parts of the run,
   *     bytes aside
   */
  public Tally run(int intervals, Consumer<Tally> eachInterval) throws InterruptedException {
    crew.start(this::loop);
    try {
      long fromNanos = 0;
      for (int i = 1; i <= intervals && crew.awaitAge(runNanos / intervals * i); i++) {
        Histogram latency = recorder.getIntervalHistogram();
        long toNanos = crew.elapsedNanos();
        eachInterval.accept(new Tally(latency.getTotalCount(), toNanos - fromNanos, 0, latency));
        fromNanos = toNanos;
      }
    } finally {
      crew.stop();
    }
    return crew.join();
  }

  private Tally loop(int thread) {
    Session session = clients.session(thread);
    Histogram latency = Tally.newHistogram();
    for (long number = thread; ; number += clients.threads()) {
      long dueNanos = demand.nextDueNanos(thread, crew.elapsedNanos());
      if (!awaitDue(dueNanos)) {
        return new Tally(
            latency.getTotalCount(), crew.elapsedNanos(), session.bytesWritten(), latency);
      }
      operation.run(session, number);
      long nanos = crew.elapsedNanos() - dueNanos;
      latency.recordValue(nanos);
      recorder.recordValue(nanos);
    }
  }

  // Spinning would be more punctual, but would take the processor from background work.
  private boolean awaitDue(long dueNanos) {
    while (!crew.isStopped()) {
      long earlyNanos = dueNanos - crew.elapsedNanos();
      if (earlyNanos <= 0) {
        return true;
      }
      LockSupport.parkNanos(Math.min(earlyNanos, LONGEST_PARK_NANOS));
    }
    return false;
  }
}
