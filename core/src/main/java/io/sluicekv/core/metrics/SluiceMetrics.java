package io.sluicekv.core.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.sluicekv.Store;
import io.sluicekv.StoreClosedException;
import io.sluicekv.StoreStats;
import io.sluicekv.Tier;
import io.sluicekv.internal.Arguments;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Publishes a store's statistics to Micrometer, which the application must have on its class path.
 * Once the store is closed, the meters keep the last values that were read; {@link #close} removes
 * them, so that a store opened again can take their names.
 *
 * <p>Thread-safe.
 */
public final class SluiceMetrics implements MeterBinder, AutoCloseable {
  private static final String SECONDS = "seconds";

  private final Store store;
  private final Tags tags;
  private final List<Runnable> removals = new ArrayList<>(); // guarded by this
  private volatile StoreStats latest;

  /** Makes a binder whose meters carry the tag {@code store} with the value {@code name}. */
  public SluiceMetrics(Store store, String name) {
    this(store, name, Tags.empty());
  }

  /** Makes a binder whose meters carry {@code tags} as well. */
  public SluiceMetrics(Store store, String name, Iterable<Tag> tags) {
    this.store = Arguments.notNull(store, "store");
    this.tags =
        Tags.of(Arguments.notNull(tags, "tags")).and("store", Arguments.notNull(name, "name"));
    this.latest = store.stats();
  }

  @Override
  public synchronized void bindTo(MeterRegistry registry) {
    Meters all = new Meters(Arguments.notNull(registry, "registry"), tags);
    all.counter("reads", null, "Keys asked for, and values that cursors read", StoreStats::reads);
    all.counter("writes", null, "Changes written", StoreStats::writes);
    all.counter(
        "written", BaseUnits.BYTES, "Keys and values written", StoreStats::userBytesWritten);
    all.counter("index.lookups", null, "Point reads that asked RocksDB", StoreStats::indexLookups);
    all.counter("destaged.records", null, "Records destaged", StoreStats::destagedRecords);
    all.counter("destaged", BaseUnits.BYTES, "Written by destaging", StoreStats::destagedBytes);
    all.counter("collected", BaseUnits.BYTES, "Moved by collection", StoreStats::collectedBytes);
    all.counter(
        "write.stall",
        SECONDS,
        "Time that writers were held back",
        s -> s.writeStallTime().toNanos() / 1e9);
    all.gauge("keys", null, "Keys in the value log", StoreStats::storedKeys);
    all.gauge("live", BaseUnits.BYTES, "Live space in the value log", StoreStats::liveBytes);
    all.gauge("dead", BaseUnits.BYTES, "Dead space in the value log", StoreStats::deadBytes);
    all.gauge("index.size", BaseUnits.BYTES, "The key index on disk", StoreStats::indexBytes);
    all.gauge("segments", null, "Segments of the value log", StoreStats::segments);
    all.gauge(
        "disk.access.ratio", null, "Flash accesses per operation", StoreStats::diskAccessRatio);
    all.gauge("load.admit", null, "Share of hits left to the block cache", StoreStats::loadAdmit);
    all.gauge("data.admit", null, "1 if misses enter the block cache", s -> s.dataAdmit() ? 1 : 0);
    all.gauge(
        "dirty.log.persistent",
        null,
        "1 if the dirty log outlasts a power cut",
        s -> s.dirtyLogPersistent() ? 1 : 0);
    all.gauge("degraded", null, "1 if a backup log is out of service", s -> s.degraded() ? 1 : 0);
    all.gauge(
        "background.failing",
        null,
        "1 if background work is failing",
        s -> s.backgroundFailure().isPresent() ? 1 : 0);
    for (Tier tier : Tier.values()) {
      Meters one = new Meters(registry, tags.and("tier", tier.name().toLowerCase(Locale.ROOT)));
      one.counter("tier.hits", null, "Values served", s -> s.tier(tier).hits());
      one.counter("tier.read", BaseUnits.BYTES, "Records served", s -> s.tier(tier).bytesRead());
      one.gauge(
          "tier.latency",
          SECONDS,
          "Mean time of a read",
          s -> s.tier(tier).meanLatencyNanos() / 1e9);
      one.gauge("tier.used", BaseUnits.BYTES, "What the tier holds", s -> s.tier(tier).usedBytes());
      one.gauge(
          "tier.capacity",
          BaseUnits.BYTES,
          "What the tier may hold",
          s -> s.tier(tier).capacityBytes());
    }
  }

  /** Removes the meters from every registry that they were bound to. The store stays open. */
  @Override
  public synchronized void close() {
    removals.forEach(Runnable::run);
    removals.clear();
  }

  private StoreStats stats() {
    try {
      latest = store.stats();
    } catch (StoreClosedException expected) {
      // A scrape may come between closing the store and closing the binder.
    }
    return latest;
  }

  // Micrometer holds a meter's object weakly but its function strongly. Each function therefore
  // refers to the binder, so that meters work though the application keeps no reference to it.
  private final class Meters {
    private final MeterRegistry registry;
    private final Tags meterTags;

    Meters(MeterRegistry registry, Tags meterTags) {
      this.registry = registry;
      this.meterTags = meterTags;
    }

    void counter(String name, @Nullable String unit, String help, ToDoubleFunction<StoreStats> of) {
      keep(
          FunctionCounter.builder("sluice." + name, store, unused -> of.applyAsDouble(stats()))
              .baseUnit(unit)
              .description(help)
              .tags(meterTags)
              .register(registry));
    }

    void gauge(String name, @Nullable String unit, String help, ToDoubleFunction<StoreStats> of) {
      keep(
          Gauge.builder("sluice." + name, store, unused -> of.applyAsDouble(stats()))
              .baseUnit(unit)
              .description(help)
              .tags(meterTags)
              .register(registry));
    }

    private void keep(Meter meter) {
      removals.add(() -> registry.remove(meter));
    }
  }
}
