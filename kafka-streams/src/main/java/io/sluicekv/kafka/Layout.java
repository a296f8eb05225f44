package io.sluicekv.kafka;

import java.util.Locale;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;

/**
 * How the keys and values of a keyspace are to be read.
 *
 * @param segmentMs the span of one segment, or 0 for a key-value store
 */
record Layout(Kind kind, DslStoreFormat format, long segmentMs) {
  enum Kind {
    KEY_VALUE,
    WINDOW,
    SESSION
  }

  /** Returns whether data in this layout converts to {@code target} with nothing lost. */
  boolean convertsTo(Layout target) {
    return kind == target.kind
        && (format == target.format
            || format == DslStoreFormat.PLAIN
            || target.format == DslStoreFormat.HEADERS);
  }

  byte[] convertKey(byte[] key, Layout target) {
    return segmentMs == target.segmentMs ? key : TimedKeys.of(target).resegment(key);
  }

  byte[] convertValue(byte[] value, Layout target) {
    if (format == target.format) {
      return value;
    }
    boolean lacksTimestamp = format == DslStoreFormat.PLAIN && kind != Kind.SESSION;
    byte[] stamped =
        lacksTimestamp ? TimestampedBytesStore.convertToTimestampedFormat(value) : value;
    return target.format == DslStoreFormat.HEADERS
        ? HeadersBytesStore.convertToHeaderFormat(stamped)
        : stamped;
  }

  String describe() {
    return (kind + " store in " + format + " format").toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
