package io.sluicekv.kafka;

import static java.util.Objects.requireNonNull;

import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.StoreClosedException;
import io.sluicekv.StoreException;
import java.io.File;
import java.nio.file.Files;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.ChangelogRecordDeserializationHelper;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.internals.StoreQueryUtils;
import org.jspecify.annotations.Nullable;

/**
 * One opening of a state store: its keyspace, staged writes, offsets and position.
 *
 * <p>One thread at a time writes, and any may query. Writes, commits and queries with a position
 * hold the monitor of {@link #position}, so a result and its position agree. Point reads take no
 * lock: a commit writes the keyspace before it lets go of the staged writes.
 */
final class StoreData {
  private final String name;
  private final StateStoreContext context;
  private final StoreSettings settings;
  private final Marker marker;
  private final SharedEngine engine;
  private final Keyspace keyspace;
  private final OpenCursors cursors = new OpenCursors();
  private final Position position;

  /** Is {@link #position} itself unless the store is transactional. */
  private final Position committedPosition;

  private Ledger ledger;
  private volatile @Nullable StagedWrites staged;
  private volatile long streamTime;
  private volatile long committedStreamTime;
  private volatile boolean open = true;

  /**
   * Kafka Streams hands the offsets of an old {@code .checkpoint} file to a store as a commit,
   * after opening it and before asking for its offsets. They describe RocksDB's files, not this
   * keyspace.
   */
  private boolean expectsForeignOffsets;

  private StoreData(
      String name,
      StateStoreContext context,
      StoreSettings settings,
      Marker marker,
      SharedEngine engine,
      Binding binding) {
    this.name = name;
    this.context = context;
    this.settings = settings;
    this.marker = marker;
    this.engine = engine;
    keyspace = binding.keyspace();
    ledger = binding.ledger();
    position = ledger.position().copy();
    committedPosition = settings.transactional() ? position.copy() : position;
    staged = settings.transactional() ? new StagedWrites() : null;
    streamTime = ledger.streamTime();
    committedStreamTime = ledger.streamTime();
    expectsForeignOffsets = Files.exists(marker.file().resolveSibling(".checkpoint"));
  }

  static StoreData open(String name, Layout layout, StateStoreContext context) {
    StoreSettings settings = StoreSettings.of(context);
    File taskDirectory =
        requireNonNull(context.stateDir(), "a persistent store needs a state directory");
    Marker marker = Marker.of(taskDirectory.toPath(), name);
    try {
      SharedEngine engine = SharedEngine.acquire(marker, context.appConfigs());
      try {
        return new StoreData(
            name,
            context,
            settings,
            marker,
            engine,
            Binding.open(engine, marker, layout, settings.exactlyOnce()));
      } catch (RuntimeException e) {
        engine.release(marker);
        throw e;
      }
    } catch (StoreException e) {
      throw Failures.of(name, e);
    }
  }

  String name() {
    return name;
  }

  boolean isOpen() {
    return open;
  }

  Position position() {
    return position;
  }

  long uncommittedBytes() {
    StagedWrites writes = staged;
    return writes == null ? 0 : writes.sizeBytes();
  }

  long streamTime(boolean committedOnly) {
    return committedOnly ? committedStreamTime : streamTime;
  }

  /**
   * Moves stream time forward; {@code restored} says that the timestamp is of a committed record.
   */
  void observe(long timestamp, boolean restored) {
    if (timestamp > streamTime) {
      streamTime = timestamp;
    }
    if (timestamp > committedStreamTime && (restored || staged == null)) {
      committedStreamTime = timestamp;
    }
  }

  byte @Nullable [] get(byte[] key, boolean committedOnly) {
    StagedWrites writes = committedOnly ? null : staged;
    try {
      return writes == null ? keyspace.get(key) : writes.get(key, keyspace);
    } catch (StoreException e) {
      throw Failures.of(name, e);
    }
  }

  Entries scan(KeyRange range, boolean forward, boolean committedOnly) {
    synchronized (position) {
      if (!open) {
        throw new StoreClosedException("the state store is closed");
      }
      Entries entries = cursors.track(forward ? keyspace.scan(range) : keyspace.scanReverse(range));
      StagedWrites writes = committedOnly ? null : staged;
      return writes == null ? entries : writes.over(entries, range, forward);
    }
  }

  /** Writes a value, or with null deletes the key, on behalf of the record being processed. */
  void put(byte[] key, byte @Nullable [] value) {
    change(
        () -> {
          StagedWrites writes = staged;
          if (writes != null) {
            writes.put(key, value);
          } else {
            flagUncommitted();
            writeThrough(key, value);
          }
          StoreQueryUtils.updatePosition(position, context);
        });
  }

  void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    change(
        () -> {
          StagedWrites writes = staged;
          if (writes != null) {
            entries.forEach(entry -> writes.put(entry.key.get(), entry.value));
          } else {
            flagUncommitted();
            BatchWriter writer = new BatchWriter(keyspace);
            entries.forEach(entry -> writer.add(entry.key.get(), entry.value));
            writer.flush();
          }
          StoreQueryUtils.updatePosition(position, context);
        });
  }

  /**
   * Applies changelog records. They are committed and applying one twice does no harm, so they are
   * neither staged nor flagged.
   *
   * @param storedKey gives the key in the keyspace for that of a record, or null to leave it out
   */
  void restore(
      Collection<ConsumerRecord<byte[], byte[]>> records,
      Function<byte[], byte @Nullable []> storedKey) {
    change(
        () -> {
          for (ConsumerRecord<byte[], byte[]> record : records) {
            byte[] key = storedKey.apply(record.key());
            if (key != null) {
              writeThrough(key, record.value());
            }
            ChangelogRecordDeserializationHelper.applyChecksAndUpdatePosition(
                record, settings.positionsInChangelog(), committedPosition);
          }
          if (settings.transactional()) {
            position.merge(committedPosition);
          }
        });
  }

  /** Deletes committed data that has expired. */
  void deleteBefore(byte[] key) {
    change(() -> keyspace.deleteRange(KeyRange.before(key)));
  }

  void commit(Map<TopicPartition, @Nullable Long> offsets) {
    if (expectsForeignOffsets) {
      return;
    }
    change(
        () -> {
          Ledger next = ledger.committed(offsets, streamTime, position);
          BatchWriter writer = new BatchWriter(keyspace);
          StagedWrites writes = staged;
          if (writes != null) {
            writes.forEach(writer::add);
          }
          engine.addLedger(writer.lastBatch(), keyspace.name(), next);
          writer.flush();
          ledger = next;
          if (writes != null) {
            staged = new StagedWrites();
            committedPosition.merge(position);
            committedStreamTime = streamTime;
          }
        });
  }

  @Nullable Long committedOffset(TopicPartition partition) {
    synchronized (position) {
      expectsForeignOffsets = false;
      return ledger.offsets().get(partition);
    }
  }

  <R> QueryResult<R> query(
      Query<R> query, PositionBound bound, QueryConfig config, StateStore store) {
    synchronized (position) {
      boolean committedOnly = config.getIsolationLevel() == IsolationLevel.READ_COMMITTED;
      return StoreQueryUtils.handleBasicQueries(
          query, bound, config, store, committedOnly ? committedPosition : position, context);
    }
  }

  /** Closes the store, and so rolls back what is staged. */
  void close() {
    synchronized (position) {
      if (!open) {
        return;
      }
      open = false;
      cursors.closeAll();
    }
    try {
      try {
        // With no changelog to rebuild from, an orderly close keeps the writes, as RocksDB's does.
        if (ledger.uncommitted() && ledger.offsets().isEmpty()) {
          engine.writeLedger(keyspace.name(), ledger.withUncommitted(false));
        }
      } finally {
        engine.release(marker);
      }
    } catch (StoreException e) {
      throw Failures.of(name, e);
    }
  }

  private void change(Runnable change) {
    synchronized (position) {
      if (!open) {
        throw Failures.closed(name);
      }
      expectsForeignOffsets = false;
      try {
        change.run();
      } catch (StoreException e) {
        throw Failures.of(name, e);
      }
    }
  }

  // Goes before the first write after a commit, so whatever recovers that write recovers the flag.
  private void flagUncommitted() {
    if (!ledger.uncommitted()) {
      Ledger flagged = ledger.withUncommitted(true);
      engine.writeLedger(keyspace.name(), flagged);
      ledger = flagged;
    }
  }

  private void writeThrough(byte[] key, byte @Nullable [] value) {
    if (value == null) {
      keyspace.delete(key);
    } else {
      keyspace.put(key, value);
    }
  }
}
