package org.apache.kafka.streams.state.internals;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.kafka.SluiceStores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.test.MockRecordCollector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Kafka's contract for session stores. Its hooks are package-private, hence this package. */
@Tag("both-rocksdb-versions")
class SluiceSessionContractTest extends AbstractSessionBytesStoreTest {
  private final List<StateStore> built = new ArrayList<>();

  /** Picks the expectations for a persistent store that can find sessions by their end. */
  @Override
  StoreType storeType() {
    return StoreType.RocksDBTimeOrderedSessionStoreWithIndex;
  }

  // Some tests open a second store beside the first, so each gets a name of its own.
  @Override
  <K, V> SessionStore<K, V> buildSessionStore(long retentionMs, Serde<K> keys, Serde<V> values) {
    SessionBytesStoreSupplier supplier =
        SluiceStores.sessionStore("sessions-" + built.size(), Duration.ofMillis(retentionMs));
    SessionStore<K, V> store = Stores.sessionStoreBuilder(supplier, keys, values).build();
    built.add(store);
    return store;
  }

  /**
   * Kafka's version reads and restores a store that it has closed, which only its own stores allow.
   * This one restores the changelog into a new store, as Kafka Streams does.
   */
  @Test
  @Override
  public void shouldRestore() {
    Windowed<String> session = new Windowed<>("a", new SessionWindow(10, 20));
    sessionStore.put(session, 1L);
    sessionStore.put(session, 2L);
    List<KeyValue<byte[], byte[]>> changelog = new ArrayList<>();
    for (var record : ((MockRecordCollector) context.recordCollector()).collected()) {
      changelog.add(KeyValue.pair(((Bytes) record.key()).get(), (byte[]) record.value()));
    }
    SessionStore<String, Long> restored =
        buildSessionStore(RETENTION_PERIOD, Serdes.String(), Serdes.Long());
    restored.init(context, restored);
    context.restore(restored.name(), changelog);
    try (var sessions = restored.fetch("a")) {
      assertThat(sessions).toIterable().containsExactly(KeyValue.pair(session, 2L));
    }
  }

  @AfterEach
  void closeThoseLeftOpen() {
    built.stream().filter(StateStore::isOpen).forEach(StateStore::close);
  }
}
