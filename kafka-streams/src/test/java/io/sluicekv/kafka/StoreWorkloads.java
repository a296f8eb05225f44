package io.sluicekv.kafka;

import static io.sluicekv.kafka.MockTask.CHANGELOG;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.WindowKeySchema;

/**
 * What the DSL's operators do to a store, at the store's own interface. Each workload returns a sum
 * over what it read, which must be the same on both kinds of store.
 */
final class StoreWorkloads {
  private static final int COMMIT_EVERY = 10_000;
  private static final int RESTORE_BATCH = 1_000;
  private static final Duration WINDOW = Duration.ofSeconds(10);
  private static final Duration RETENTION = Duration.ofMinutes(2);

  private final DslStoreSuppliers stores;
  private final MockTask task;
  private final int records;
  private final SplittableRandom random = new SplittableRandom(1);

  StoreWorkloads(DslStoreSuppliers stores, MockTask task, int records) {
    this.stores = stores;
    this.task = task;
    this.records = records;
  }

  long aggregate(int stateBytes) {
    var store = keyValueStore();
    return process(
        store,
        time -> {
          Bytes key = key(records / 5);
          byte[] state = updated(store.get(key), stateBytes);
          store.put(key, state);
          return count(state);
        });
  }

  long tumble(int stateBytes) {
    var store = windowStore(false);
    return process(
        store,
        time -> {
          Bytes key = key(5_000);
          long start = time - time % WINDOW.toMillis();
          byte[] state = updated(store.fetch(key, start), stateBytes);
          store.put(key, state, start);
          return count(state);
        });
  }

  long join(int valueBytes) {
    var store = windowStore(true);
    return process(
        store,
        time -> {
          store.put(key(5_000), updated(null, valueBytes), time);
          long matches = 0;
          try (var others =
              store.fetch(key(5_000), time - WINDOW.toMillis(), time + WINDOW.toMillis())) {
            while (others.hasNext()) {
              matches += count(others.next().value);
            }
          }
          return matches;
        });
  }

  long sessions(int stateBytes) {
    var store =
        task.open(
            stores.sessionStore(
                new DslSessionParams(
                    "s", RETENTION, EmitStrategy.onWindowUpdate(), DslStoreFormat.PLAIN)));
    return process(
        store,
        time -> {
          Bytes key = key(5_000);
          List<KeyValue<Windowed<Bytes>, byte[]>> merged = new ArrayList<>();
          try (var near =
              store.findSessions(key, time - WINDOW.toMillis(), time + WINDOW.toMillis())) {
            near.forEachRemaining(merged::add);
          }
          merged.forEach(session -> store.remove(session.key));
          long start = merged.isEmpty() ? time : merged.get(0).key.window().start();
          byte[] state = updated(merged.isEmpty() ? null : merged.get(0).value, stateBytes);
          store.put(new Windowed<>(key, new SessionWindow(start, time)), state);
          return count(state);
        });
  }

  long restoreKeyValues(int stateBytes) {
    var store = keyValueStore();
    restore(store, time -> key(records), stateBytes);
    return MockTask.drain(store.range(null, MockTask.key("key-1000000100"))).size();
  }

  long restoreWindows(int stateBytes) {
    var store = windowStore(false);
    restore(
        store,
        time -> WindowKeySchema.toStoreKeyBinary(key(5_000), time - time % WINDOW.toMillis(), 0),
        stateBytes);
    return MockTask.drain(store.fetch(key(5_000), 0, Long.MAX_VALUE)).size();
  }

  /** Records are a millisecond apart in stream time. */
  private long process(StateStore store, LongUnaryOperator operator) {
    long sum = 0;
    for (long offset = 0; offset < records; offset++) {
      task.processing(offset);
      sum += operator.applyAsLong(offset);
      if (offset % COMMIT_EVERY == COMMIT_EVERY - 1) {
        store.commit(Map.of(CHANGELOG, offset));
      }
    }
    return sum;
  }

  private void restore(StateStore store, LongFunction<Bytes> keyAt, int stateBytes) {
    for (long first = 0; first < records; first += RESTORE_BATCH) {
      List<KeyValue<byte[], byte[]>> batch = new ArrayList<>();
      for (long time = first; time < first + RESTORE_BATCH; time++) {
        batch.add(KeyValue.pair(keyAt.apply(time).get(), updated(null, stateBytes)));
      }
      task.restore(store, batch);
    }
    store.commit(Map.of(CHANGELOG, (long) records));
  }

  private KeyValueStore<Bytes, byte[]> keyValueStore() {
    return task.open(stores.keyValueStore(new DslKeyValueParams("s", DslStoreFormat.TIMESTAMPED)));
  }

  private WindowStore<Bytes, byte[]> windowStore(boolean duplicates) {
    DslStoreFormat format = duplicates ? DslStoreFormat.PLAIN : DslStoreFormat.TIMESTAMPED;
    return task.open(
        stores.windowStore(
            new DslWindowParams(
                "s", RETENTION, WINDOW, duplicates, EmitStrategy.onWindowUpdate(), false, format)));
  }

  private Bytes key(int keys) {
    return MockTask.key("key-" + (1_000_000_000 + random.nextInt(keys)));
  }

  private byte[] updated(byte[] state, int sizeBytes) {
    if (state != null) {
      return ByteBuffer.wrap(state).putLong(count(state) + 1).array();
    }
    ByteBuffer fresh = ByteBuffer.allocate(sizeBytes).putLong(1);
    while (fresh.remaining() >= Long.BYTES) {
      fresh.putLong(random.nextLong());
    }
    return fresh.array();
  }

  private static long count(byte[] state) {
    return ByteBuffer.wrap(state).getLong();
  }
}
