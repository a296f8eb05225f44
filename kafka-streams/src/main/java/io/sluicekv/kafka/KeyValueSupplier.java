package io.sluicekv.kafka;

import static java.util.Objects.requireNonNull;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;

/**
 * Makes key-value stores. Kafka tells the value format by marker interfaces, hence the subclasses.
 */
class KeyValueSupplier implements KeyValueBytesStoreSupplier {
  private final String name;
  private final DslStoreFormat format;

  private KeyValueSupplier(String name, DslStoreFormat format) {
    this.name = requireNonNull(name, "name must not be null");
    this.format = format;
  }

  static KeyValueSupplier of(String name, DslStoreFormat format) {
    return format == DslStoreFormat.HEADERS
        ? new WithHeaders(name)
        : new KeyValueSupplier(name, format);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public KeyValueStore<Bytes, byte[]> get() {
    return switch (format) {
      case PLAIN -> new SluiceKeyValueStore(name, format);
      case TIMESTAMPED -> new TimestampedStore(name);
      case HEADERS -> new HeadersStore(name);
    };
  }

  @Override
  public String metricsScope() {
    return "sluice";
  }

  private static final class WithHeaders extends KeyValueSupplier
      implements HeadersBytesStoreSupplier {
    WithHeaders(String name) {
      super(name, DslStoreFormat.HEADERS);
    }
  }

  private static final class TimestampedStore extends SluiceKeyValueStore
      implements TimestampedBytesStore {
    TimestampedStore(String name) {
      super(name, DslStoreFormat.TIMESTAMPED);
    }
  }

  private static final class HeadersStore extends SluiceKeyValueStore implements HeadersBytesStore {
    HeadersStore(String name) {
      super(name, DslStoreFormat.HEADERS);
    }
  }
}
