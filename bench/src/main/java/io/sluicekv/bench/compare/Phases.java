package io.sluicekv.bench.compare;

import io.sluicekv.bench.compare.TrialResult.Phase;
import io.sluicekv.bench.engine.Engine;
import io.sluicekv.bench.support.Quiet;
import io.sluicekv.bench.workload.Clients;
import io.sluicekv.bench.workload.Dataset;
import io.sluicekv.bench.workload.Demand;
import io.sluicekv.bench.workload.Operation;
import io.sluicekv.bench.workload.PacedRun;
import io.sluicekv.bench.workload.Tally;
import io.sluicekv.bench.workload.YcsbDataset;
import io.sluicekv.bench.workload.ZippyDataset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** Runs the workloads of a {@link Trial} and takes their figures. */
final class Phases {
  private static final int CHECKED_AFTER_REOPENING = 1000;
  private static final Duration QUIET = Duration.ofMillis(600);

  /** Long enough for Sluice to notice that it is idle, so that its destaging counts as written. */
  private static final Duration QUIET_AFTER_LOAD = Duration.ofMillis(2400);

  private final Trial trial;
  private final Plan plan;
  private final Dataset dataset;
  private final List<Phase> results = new ArrayList<>();
  private long runsStarted;
  private long loadedBytes;

  Phases(Trial trial, Dataset dataset) {
    this.trial = trial;
    this.plan = trial.plan();
    this.dataset = dataset;
  }

  List<Phase> results() {
    return List.copyOf(results);
  }

  /** The time runs until the load is durable; the bytes, until the work it put off is done too. */
  void load(Engine engine) throws InterruptedException {
    int threads = plan.threads().get(0);
    try (ResourceWatch watch = new ResourceWatch(engine)) {
      long startNanos = System.nanoTime();
      Tally puts = clients(engine, threads).load();
      engine.sync();
      long nanos = System.nanoTime() - startNanos;
      loadedBytes = puts.bytesWritten();
      settle(engine, QUIET_AFTER_LOAD);
      if (trial.workloads().contains(Workload.LOAD)) {
        Tally durable = new Tally(puts.operations(), nanos, loadedBytes, puts.latencyNanos());
        record(Workload.LOAD, threads, durable, watch.figures());
      }
    }
  }

  void runAll(Engine engine) throws InterruptedException {
    for (Workload workload : trial.workloads()) {
      if (workload == Workload.LOAD) {
        continue;
      }
      if (workload == Workload.E_AGED) {
        clients(engine, plan.threads().get(0)).repeat(operation(Workload.OVERWRITE), plan.keys());
        settle(engine, QUIET);
      }
      for (int threads : plan.threads()) {
        measure(engine, workload, threads);
      }
    }
  }

  void checkKept(Engine engine) throws InterruptedException {
    Workload reads = dataset instanceof ZippyDataset ? Workload.ZIPPYDB : Workload.UNIFORM;
    clients(engine, 1).repeat(operation(reads), CHECKED_AFTER_REOPENING);
  }

  private void measure(Engine engine, Workload workload, int threads) throws InterruptedException {
    Tally warmUp = drive(clients(engine, threads), workload, plan.warmUpSeconds(), 0);
    Tally tally;
    Map<Metric, Double> figures;
    try (ResourceWatch watch = new ResourceWatch(engine)) {
      tally = drive(clients(engine, threads), workload, plan.seconds(), warmUp.opsPerSecond());
      figures = watch.figures();
    }
    if (workload.onlyOverwrites() && plan.idleSeconds() > 0) {
      Thread.sleep(duration(plan.idleSeconds()).toMillis());
      figures.put(Metric.IDLE_DISK_BYTES, (double) engine.diskBytes());
    }
    record(workload, threads, tally, figures);
    if (workload.writes()) {
      settle(engine, QUIET);
    }
  }

  private Tally drive(Clients clients, Workload workload, double seconds, double expectedRate)
      throws InterruptedException {
    if (workload != Workload.PACED) {
      return clients.runFor(operation(workload), duration(seconds), expectedRate);
    }
    Demand demand = Demand.atRate(second -> trial.pacedRate());
    return new PacedRun(clients, operation(workload), demand, duration(seconds)).run(1, all -> {});
  }

  private Operation operation(Workload workload) {
    if (dataset instanceof ZippyDataset zippy) {
      return zippy.mix();
    }
    YcsbDataset ycsb = (YcsbDataset) dataset;
    return switch (workload) {
      case A -> ycsb.zipfian(50);
      case B -> ycsb.zipfian(5);
      case C -> ycsb.zipfian(0);
      case D -> ycsb.readLatest();
      case E, E_AGED -> ycsb.shortScans();
      case F -> ycsb.readModifyWrite();
      case UNIFORM -> ycsb.uniform(0);
      case OVERWRITE, PACED -> ycsb.uniform(100);
      case OVERWRITE_ZIPFIAN -> ycsb.zipfian(100);
      case LOAD, ZIPPYDB -> throw new IllegalArgumentException(workload + " is not a YCSB mix");
    };
  }

  /** Keeps one workload's compaction, collection and write-back out of the next one's time. */
  private void settle(Engine engine, Duration quiet) throws InterruptedException {
    if (plan.warmUpSeconds() > 0) {
      Quiet.await(quiet);
    }
    engine.sync();
  }

  private void record(Workload workload, int threads, Tally tally, Map<Metric, Double> figures) {
    Histogram latency = tally.latencyNanos();
    figures.put(Metric.OPS_PER_SECOND, tally.opsPerSecond());
    figures.put(Metric.P50_NANOS, (double) latency.getValueAtPercentile(50));
    figures.put(Metric.P99_NANOS, (double) latency.getValueAtPercentile(99));
    figures.put(Metric.P999_NANOS, (double) latency.getValueAtPercentile(99.9));
    if (workload == Workload.PACED) {
      figures.put(Metric.LONGEST_PAUSE_NANOS, (double) latency.getMaxValue());
    }
    figures.put(Metric.USER_BYTES_WRITTEN, (double) tally.bytesWritten());
    Double osBytes = figures.get(Metric.OS_BYTES_WRITTEN);
    if (osBytes != null && tally.bytesWritten() > 0) {
      figures.put(Metric.WRITE_AMPLIFICATION, osBytes / tally.bytesWritten());
    }
    long liveBytes = dataset instanceof YcsbDataset ycsb ? ycsb.liveBytes() : loadedBytes;
    figures.put(Metric.LIVE_BYTES, (double) liveBytes);
    results.add(new Phase(workload, threads, figures));
    System.out.printf(
        Locale.ROOT, "%s, threads %d: %,.0f ops/s%n", workload, threads, tally.opsPerSecond());
  }

  private Clients clients(Engine engine, int threads) {
    return new Clients(engine, dataset, threads, trial.seed() << 32 | runsStarted++);
  }

  private static Duration duration(double seconds) {
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }
}
