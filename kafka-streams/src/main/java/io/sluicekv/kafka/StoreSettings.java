package io.sluicekv.kafka;

import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStoreContext;

/**
 * What the Streams configuration means for one store.
 *
 * @param exactlyOnce whether uncommitted writes must not outlive a crash
 * @param transactional whether writes stay out of the keyspace until they are committed
 * @param positionsInChangelog whether changelog records carry the position in their headers
 */
record StoreSettings(boolean exactlyOnce, boolean transactional, boolean positionsInChangelog) {
  static StoreSettings of(StateStoreContext context) {
    Map<String, Object> configs = context.appConfigs();
    // A global store only ever copies committed records, so it has nothing to roll back.
    boolean global = context.taskId().partition() < 0;
    return new StoreSettings(
        !global
            && StreamsConfig.EXACTLY_ONCE_V2.equals(
                configs.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG)),
        !global
            && StreamsConfig.InternalConfig.getBoolean(
                configs, StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, false),
        StreamsConfig.InternalConfig.getBoolean(
            configs, StreamsConfig.InternalConfig.IQ_CONSISTENCY_OFFSET_VECTOR_ENABLED, false));
  }
}
