package io.sluicekv.kafka;

import java.util.Objects;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * Puts every store of the Streams DSL on Sluice, when named in {@code dsl.store.suppliers.class} or
 * passed to {@code Materialized.withStoreType}. Stateless and thread-safe.
 */
public final class SluiceDslStoreSuppliers implements DslStoreSuppliers {
  /** Makes one; Kafka Streams calls this when the class is named in its configuration. */
  public SluiceDslStoreSuppliers() {}

  @Override
  public KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
    return KeyValueSupplier.of(params.name(), params.dslStoreFormat());
  }

  @Override
  public WindowBytesStoreSupplier windowStore(DslWindowParams params) {
    WindowSettings settings =
        WindowSettings.of(params.retentionPeriod(), params.windowSize(), params.retainDuplicates());
    boolean emitsOnClose =
        params.emitStrategy().type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
    return WindowSupplier.of(
        params.name(),
        Objects.requireNonNullElse(params.dslStoreFormat(), DslStoreFormat.TIMESTAMPED),
        emitsOnClose ? settings.emittingOnClose() : settings);
  }

  @Override
  public SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
    boolean headers = params.storeFormat() == DslStoreFormat.HEADERS;
    return SessionSupplier.of(
        params.name(),
        headers ? DslStoreFormat.HEADERS : DslStoreFormat.PLAIN,
        Retention.of(params.retentionPeriod()));
  }
}
