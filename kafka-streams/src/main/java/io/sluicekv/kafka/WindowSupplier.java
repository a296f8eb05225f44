package io.sluicekv.kafka;

import static java.util.Objects.requireNonNull;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/** Makes window stores. Kafka tells the value format by marker interfaces, hence the subclasses. */
class WindowSupplier implements WindowBytesStoreSupplier {
  private final String name;
  private final DslStoreFormat format;
  private final WindowSettings settings;

  private WindowSupplier(String name, DslStoreFormat format, WindowSettings settings) {
    this.name = requireNonNull(name, "name must not be null");
    this.format = format;
    this.settings = settings;
  }

  static WindowSupplier of(String name, DslStoreFormat format, WindowSettings settings) {
    return format == DslStoreFormat.HEADERS
        ? new WithHeaders(name, settings)
        : new WindowSupplier(name, format, settings);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public WindowStore<Bytes, byte[]> get() {
    return switch (format) {
      case PLAIN -> new SluiceWindowStore(name, format, settings);
      case TIMESTAMPED -> new TimestampedStore(name, settings);
      case HEADERS -> new HeadersStore(name, settings);
    };
  }

  @Override
  public String metricsScope() {
    return "sluice-window";
  }

  @Override
  public long segmentIntervalMs() {
    return settings.retention().segmentMs();
  }

  @Override
  public long windowSize() {
    return settings.sizeMs();
  }

  @Override
  public boolean retainDuplicates() {
    return settings.retainDuplicates();
  }

  @Override
  public long retentionPeriod() {
    return settings.retention().periodMs();
  }

  private static final class WithHeaders extends WindowSupplier
      implements HeadersBytesStoreSupplier {
    WithHeaders(String name, WindowSettings settings) {
      super(name, DslStoreFormat.HEADERS, settings);
    }
  }

  private static final class TimestampedStore extends SluiceWindowStore
      implements TimestampedBytesStore {
    TimestampedStore(String name, WindowSettings settings) {
      super(name, DslStoreFormat.TIMESTAMPED, settings);
    }
  }

  private static final class HeadersStore extends SluiceWindowStore
      implements TimestampedBytesStore, HeadersBytesStore {
    HeadersStore(String name, WindowSettings settings) {
      super(name, DslStoreFormat.HEADERS, settings);
    }
  }
}
