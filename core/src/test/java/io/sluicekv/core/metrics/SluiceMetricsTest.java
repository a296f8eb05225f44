package io.sluicekv.core.metrics;

import static io.sluicekv.core.testing.SteppedStore.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.sluicekv.Store;
import io.sluicekv.core.Sluice;
import io.sluicekv.core.testing.SteppedStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SluiceMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  @TempDir Path folder;

  @Test
  void metersFollowTheStoreThoughNobodyKeepsTheBinder() throws IOException {
    try (Store store = open()) {
      new SluiceMetrics(store, "orders", Tags.of("zone", "a")).bindTo(registry);
      System.gc();
      store.put(bytes("key"), new byte[1000]);
      store.compact();
      store.get(bytes("key"));

      assertThat(writes()).isOne();
      assertThat(registry.get("sluice.live").tag("zone", "a").gauge().value())
          .isEqualTo(store.stats().liveBytes());
      assertThat(registry.get("sluice.tier.hits").tag("tier", "flash").functionCounter().count())
          .isOne();
      String manual = Files.readString(Path.of("..", "docs", "monitoring.md"));
      for (Meter meter : registry.getMeters()) {
        assertThat(meter.measure().iterator().next().getValue()).isFinite();
        assertThat(manual).contains("`" + meter.getId().getName() + "`");
      }
    }
  }

  @Test
  void aClosedStoreKeepsItsLastValuesUntilTheBinderMakesWayForTheNext() {
    SluiceMetrics metrics;
    try (Store store = open()) {
      metrics = new SluiceMetrics(store, "orders");
      metrics.bindTo(registry);
      store.put(bytes("key"), bytes("value"));
      assertThat(writes()).isOne();
    }
    assertThat(writes()).isOne();
    metrics.close();
    assertThat(registry.getMeters()).isEmpty();
    try (Store store = open()) {
      new SluiceMetrics(store, "orders").bindTo(registry);
      assertThat(writes()).isZero();
    }
  }

  private Store open() {
    return Sluice.open(folder, SteppedStore.tiny().build());
  }

  private double writes() {
    return registry.get("sluice.writes").tag("store", "orders").functionCounter().count();
  }
}
