package org.apache.kafka.streams.state.internals;

import io.sluicekv.kafka.SluiceStores;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Tag;

/** Kafka's contract for key-value stores. Its hooks are package-private, hence this package. */
@Tag("both-rocksdb-versions")
class SluiceKeyValueContractTest extends AbstractKeyValueStoreTest {
  @Override
  @SuppressWarnings("unchecked")
  protected <K, V> KeyValueStore<K, V> createKeyValueStore(StateStoreContext context) {
    KeyValueStore<K, V> built =
        Stores.keyValueStoreBuilder(
                SluiceStores.keyValueStore("contract"),
                (Serde<K>) context.keySerde(),
                (Serde<V>) context.valueSerde())
            .build();
    built.init(context, built);
    return built;
  }
}
