package org.apache.kafka.streams.state.internals;

import io.sluicekv.kafka.SluiceStores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;

/** Kafka's contract for window stores. Its hooks are package-private, hence this package. */
@Tag("both-rocksdb-versions")
class SluiceWindowContractTest extends AbstractWindowBytesStoreTest {
  private final List<StateStore> built = new ArrayList<>();

  // Some tests open a second store beside the first, so each gets a name of its own.
  @Override
  <K, V> WindowStore<K, V> buildWindowStore(
      long retentionMs, long sizeMs, boolean retainDuplicates, Serde<K> keys, Serde<V> values) {
    WindowBytesStoreSupplier supplier =
        SluiceStores.windowStore(
            "windows-" + built.size(),
            Duration.ofMillis(retentionMs),
            Duration.ofMillis(sizeMs),
            retainDuplicates);
    WindowStore<K, V> store = Stores.windowStoreBuilder(supplier, keys, values).build();
    built.add(store);
    return store;
  }

  @AfterEach
  void closeThoseLeftOpen() {
    built.stream().filter(StateStore::isOpen).forEach(StateStore::close);
  }
}
