package io.sluicekv.kafka;

import io.sluicekv.Cursor;
import io.sluicekv.InvalidArgumentException;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The keyspace that a state store opens on, and its ledger as found. */
record Binding(Keyspace keyspace, Ledger ledger) {
  private static final Logger LOG = System.getLogger(Binding.class.getName());

  /**
   * Finds the marked keyspace or makes an empty one. An empty one has no offsets, which makes Kafka
   * Streams restore it from the start of its changelog.
   *
   * @param needsCommitted whether writes that were never committed make the state worthless
   */
  static Binding open(SharedEngine engine, Marker marker, Layout layout, boolean needsCommitted) {
    Binding found = find(engine, marker);
    if (found != null && needsCommitted && found.ledger.uncommitted()) {
      LOG.log(
          Level.WARNING,
          "discarding {0}: it holds writes that were never committed",
          marker.file());
      found = null;
    }
    Binding binding;
    if (found == null) {
      if (marker.isBesideRocksDb()) {
        LOG.log(
            Level.WARNING,
            "{0} starts empty: RocksDB state is not read, only a changelog restores it",
            marker.file());
      }
      binding = create(engine, marker, Ledger.empty(layout));
      marker.mark(binding.keyspace.name());
    } else {
      binding =
          found.ledger.layout().equals(layout) ? found : found.convert(engine, marker, layout);
    }
    for (String name : engine.store().keyspaces()) {
      if (name.startsWith(marker.keyspacePrefix()) && !name.equals(binding.keyspace.name())) {
        engine.drop(name);
      }
    }
    return binding;
  }

  private static @Nullable Binding find(SharedEngine engine, Marker marker) {
    String name = marker.keyspace();
    if (name == null) {
      return null;
    }
    Ledger ledger = engine.readLedger(name);
    return ledger == null
        ? null
        : engine.store().findKeyspace(name).map(found -> new Binding(found, ledger)).orElse(null);
  }

  private static Binding create(SharedEngine engine, Marker marker, Ledger ledger) {
    Keyspace keyspace = engine.store().keyspace(marker.keyspacePrefix() + UUID.randomUUID());
    engine.writeLedger(keyspace.name(), ledger);
    return new Binding(keyspace, ledger);
  }

  // The marker moves only once the copy is durable, so a crash leaves one whole version marked.
  private Binding convert(SharedEngine engine, Marker marker, Layout target) {
    Layout source = ledger.layout();
    if (!source.convertsTo(target)) {
      throw new InvalidArgumentException(
          "a "
              + source.describe()
              + " cannot become a "
              + target.describe()
              + "; delete "
              + marker.file()
              + " to rebuild the store from its changelog");
    }
    Binding copy = create(engine, marker, ledger.withLayout(target));
    try (Cursor cursor = keyspace.scan(KeyRange.all())) {
      while (cursor.next()) {
        copy.keyspace.put(
            source.convertKey(cursor.key(), target), source.convertValue(cursor.value(), target));
      }
    }
    engine.store().sync();
    marker.mark(copy.keyspace.name());
    return copy;
  }
}
