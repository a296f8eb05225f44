package io.sluicekv.kafka;

import io.sluicekv.KeyRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.ProcessorContextUtils;
import org.apache.kafka.streams.processor.internals.metrics.TaskMetrics;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a window or session store, grouped by time into segments. Reads hide an entry as
 * soon as it expires; its space goes with its whole segment, in one range delete.
 */
final class Segments {
  private final StoreData data;
  private final TimedKeys keys;
  private final long retentionMs;
  private final Sensor droppedRecords;

  /**
   * The segments that may hold entries, ascending. Times can be far apart, so reads do not try each
   * number.
   */
  private volatile long[] present = {};

  Segments(StoreData data, TimedKeys keys, Retention retention, StateStoreContext context) {
    this.data = data;
    this.keys = keys;
    this.retentionMs = retention.periodMs();
    this.droppedRecords =
        TaskMetrics.droppedRecordsSensor(
            Thread.currentThread().getName(),
            context.taskId().toString(),
            ProcessorContextUtils.metricsImpl(context));
    for (long segment = firstFrom(0); segment >= 0; segment = firstFrom(segment + 1)) {
      addSegment(segment);
    }
  }

  /** Writes an entry, or with null deletes it. One whose segment has expired counts as dropped. */
  void put(byte[] key, byte @Nullable [] value) {
    if (!putIfKept(key, value)) {
      droppedRecords.record();
    }
  }

  boolean putIfKept(byte[] key, byte @Nullable [] value) {
    data.observe(keys.time(key), false);
    if (!admit(key)) {
      return false;
    }
    data.put(key, value);
    deleteExpired();
    return true;
  }

  void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    // Time moves first, so that what would expire within the batch is never written.
    records.forEach(record -> data.observe(keys.time(record.key()), true));
    data.restore(
        records,
        changelogKey -> {
          byte[] key = keys.fromChangelog(changelogKey);
          return admit(key) ? key : null;
        });
    deleteExpired();
  }

  /** Goes by committed time, since a rollback must find all that it had before. */
  void deleteExpired() {
    long firstKept = firstKept(true);
    if (present.length > 0 && present[0] < firstKept) {
      data.deleteBefore(TimedKeys.firstOf(firstKept));
      present = Arrays.stream(present).filter(segment -> segment >= firstKept).toArray();
    }
  }

  byte @Nullable [] get(byte[] key, boolean committedOnly) {
    return keys.time(key) < earliestLive(committedOnly) ? null : data.get(key, committedOnly);
  }

  Selection unexpired(Selection selection, boolean committedOnly) {
    return selection.notBefore(earliestLive(committedOnly));
  }

  /** Finds the selected entries that also pass {@code filter}, by segment and then by key. */
  Entries find(
      Selection selection, Predicate<byte[]> filter, boolean forward, boolean committedOnly) {
    long first = Math.max(keys.segmentOf(selection.earliest()), firstKept(committedOnly));
    long last = keys.segmentOf(selection.latest());
    if (selection.earliest() > selection.latest() || first > last) {
      return Entries.NONE;
    }
    List<Long> overlapping = new ArrayList<>(4);
    for (long segment : present) {
      if (segment >= first && segment <= last) {
        overlapping.add(forward ? overlapping.size() : 0, segment);
      }
    }
    return new Chain(
        overlapping.iterator(),
        segment -> data.scan(keys.range(segment, selection), forward, committedOnly),
        key -> keys.matches(key, selection) && filter.test(key));
  }

  private boolean admit(byte[] key) {
    long segment = TimedKeys.segment(key);
    if (segment < firstKept(false)) {
      return false;
    }
    addSegment(segment);
    return true;
  }

  private void addSegment(long segment) {
    if (Arrays.binarySearch(present, segment) < 0) {
      present =
          LongStream.concat(Arrays.stream(present), LongStream.of(segment)).sorted().toArray();
    }
  }

  private long firstKept(boolean committedOnly) {
    return keys.segmentOf(data.streamTime(committedOnly) - retentionMs);
  }

  private long earliestLive(boolean committedOnly) {
    return data.streamTime(committedOnly) - retentionMs + 1;
  }

  private long firstFrom(long segment) {
    try (Entries entries = data.scan(KeyRange.from(TimedKeys.firstOf(segment)), true, true)) {
      return entries.next() ? TimedKeys.segment(entries.key()) : -1;
    }
  }

  /** Scans one segment after another, each from when it is reached, as Kafka's own stores do. */
  private static final class Chain implements Entries {
    private final Iterator<Long> segments;
    private final LongFunction<Entries> scan;
    private final Predicate<byte[]> filter;
    private Entries current = NONE;
    private byte[] key = {};

    Chain(Iterator<Long> segments, LongFunction<Entries> scan, Predicate<byte[]> filter) {
      this.segments = segments;
      this.scan = scan;
      this.filter = filter;
    }

    @Override
    public boolean next() {
      while (true) {
        while (current.next()) {
          key = current.key();
          if (filter.test(key)) {
            return true;
          }
        }
        close();
        if (!segments.hasNext()) {
          return false;
        }
        current = scan.apply(segments.next());
      }
    }

    @Override
    public byte[] key() {
      return key;
    }

    @Override
    public byte[] value() {
      return current.value();
    }

    @Override
    public void close() {
      current.close();
      current = NONE;
    }
  }
}
