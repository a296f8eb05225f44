package io.sluicekv.kafka;

import java.util.Collection;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;
import org.jspecify.annotations.Nullable;

/**
 * What window and session stores share. Its retention lets Kafka Streams skip expired changelog.
 */
abstract class SegmentedStore extends SluiceStateStore<Segments> implements WithRetentionPeriod {
  final TimedKeys keys;
  private final Retention retention;

  SegmentedStore(String name, Layout.Kind kind, DslStoreFormat format, Retention retention) {
    super(name, new Layout(kind, format, retention.segmentMs()));
    this.keys = TimedKeys.of(layout());
    this.retention = retention;
  }

  SegmentedStore(SegmentedStore viewed) {
    super(viewed);
    this.keys = viewed.keys;
    this.retention = viewed.retention;
  }

  @Override
  final Segments openState(StoreData data, StateStoreContext context) {
    return new Segments(data, keys, retention, context);
  }

  @Override
  final void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    state().restore(records);
  }

  @Override
  public final void commit(Map<TopicPartition, @Nullable Long> changelogOffsets) {
    super.commit(changelogOffsets);
    if (isOpen()) {
      state().deleteExpired();
    }
  }

  @Override
  public final long retentionPeriod() {
    return retention.periodMs();
  }

  final Entries findUnexpired(Selection selection, Predicate<byte[]> filter, boolean forward) {
    Segments segments = state();
    return isBackwards(selection.from(), selection.to())
        ? Entries.NONE
        : segments.find(
            segments.unexpired(selection, committedOnly()), filter, forward, committedOnly());
  }

  /** Also finds entries past their retention whose segment is still there. */
  final Entries findKept(long earliest, long latest) {
    return state()
        .find(new Selection(null, null, earliest, latest), key -> true, true, committedOnly());
  }
}
