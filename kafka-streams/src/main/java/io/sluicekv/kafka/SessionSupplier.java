package io.sluicekv.kafka;

import static java.util.Objects.requireNonNull;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;

/**
 * Makes session stores. Kafka tells the value format by marker interfaces, hence the subclasses.
 */
class SessionSupplier implements SessionBytesStoreSupplier {
  private final String name;
  private final DslStoreFormat format;
  private final Retention retention;

  private SessionSupplier(String name, DslStoreFormat format, Retention retention) {
    this.name = requireNonNull(name, "name must not be null");
    this.format = format;
    this.retention = retention;
  }

  static SessionSupplier of(String name, DslStoreFormat format, Retention retention) {
    return format == DslStoreFormat.HEADERS
        ? new WithHeaders(name, retention)
        : new SessionSupplier(name, format, retention);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public SessionStore<Bytes, byte[]> get() {
    return format == DslStoreFormat.HEADERS
        ? new HeadersStore(name, retention)
        : new SluiceSessionStore(name, format, retention);
  }

  @Override
  public String metricsScope() {
    return "sluice-session";
  }

  @Override
  public long segmentIntervalMs() {
    return retention.segmentMs();
  }

  @Override
  public long retentionPeriod() {
    return retention.periodMs();
  }

  private static final class WithHeaders extends SessionSupplier
      implements HeadersBytesStoreSupplier {
    WithHeaders(String name, Retention retention) {
      super(name, DslStoreFormat.HEADERS, retention);
    }
  }

  private static final class HeadersStore extends SluiceSessionStore implements HeadersBytesStore {
    HeadersStore(String name, Retention retention) {
      super(name, DslStoreFormat.HEADERS, retention);
    }
  }
}
