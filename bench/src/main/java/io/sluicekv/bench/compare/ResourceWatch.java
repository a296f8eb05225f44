package io.sluicekv.bench.compare;

import io.sluicekv.bench.engine.Engine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Follows disk, memory and bytes written from when it is made. The last two need Linux. */
final class ResourceWatch implements AutoCloseable {
  private static final long PERIOD_MILLIS = 100;

  private final Engine engine;
  private final Map<String, Long> ioAtStart = counters("io");
  private final Map<Metric, Double> peaks = new EnumMap<>(Metric.class);
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  ResourceWatch(Engine engine) {
    this.engine = engine;
    timer.scheduleWithFixedDelay(this::sample, 0, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Returns the peaks so far, and the bytes written so far. */
  synchronized Map<Metric, Double> figures() {
    sample();
    Map<Metric, Double> figures = new EnumMap<>(peaks);
    Long before = ioAtStart.get("write_bytes");
    Long now = counters("io").get("write_bytes");
    if (before != null && now != null) {
      figures.put(Metric.OS_BYTES_WRITTEN, (double) (now - before));
    }
    return figures;
  }

  // Synchronized, so that no sample is still asking the engine when that is closed.
  @Override
  public synchronized void close() {
    timer.shutdown();
  }

  private synchronized void sample() {
    if (timer.isShutdown()) {
      return;
    }
    peaks.merge(Metric.PEAK_DISK_BYTES, (double) engine.diskBytes(), Math::max);
    Map<String, Long> kib = counters("status");
    Long anonymous = kib.get("RssAnon");
    if (anonymous != null) {
      long mapped = kib.getOrDefault("RssFile", 0L) + kib.getOrDefault("RssShmem", 0L);
      peaks.merge(Metric.PEAK_ANONYMOUS_BYTES, anonymous * 1024.0, Math::max);
      peaks.merge(Metric.PEAK_MAPPED_BYTES, mapped * 1024.0, Math::max);
    }
  }

  private static Map<String, Long> counters(String file) {
    Map<String, Long> counters = new HashMap<>();
    try {
      for (String line : Files.readAllLines(Path.of("/proc/self", file))) {
        if (line.startsWith("Rss") || line.startsWith("write_bytes")) {
          String[] words = line.split("[:\\s]+", -1);
          counters.put(words[0], Long.parseLong(words[1]));
        }
      }
    } catch (IOException expected) {
      // Not Linux: the report leaves these figures out.
    }
    return counters;
  }
}
