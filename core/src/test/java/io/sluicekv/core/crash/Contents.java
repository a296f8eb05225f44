package io.sluicekv.core.crash;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * All that a store holds, as one map: a keyspace's name stands for the keyspace, and {@code
 * name/key} for an entry of it.
 */
record Contents(NavigableMap<String, Value> entries) {
  static final Contents EMPTY = new Contents(new TreeMap<>());
  static final Value KEYSPACE = new Value(new byte[0], Instant.MAX);

  record Value(byte[] data, Instant expiresAt) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Value that
          && Arrays.equals(data, that.data)
          && expiresAt.equals(that.expiresAt);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(data);
    }

    @Override
    public String toString() {
      return data.length + " bytes #" + Integer.toHexString(hashCode());
    }
  }

  /** Scans a store, and checks that point reads agree with the scan. */
  static Contents of(Store store) {
    NavigableMap<String, Value> entries = new TreeMap<>();
    read(store, entries);
    for (String name : store.keyspaces()) {
      entries.put(name, KEYSPACE);
      read(store.findKeyspace(name).orElseThrow(), entries);
    }
    return new Contents(entries);
  }

  Contents with(Consumer<NavigableMap<String, Value>> change) {
    NavigableMap<String, Value> copy = new TreeMap<>(entries);
    change.accept(copy);
    return new Contents(copy);
  }

  Contents at(Instant now) {
    return with(copy -> copy.values().removeIf(value -> !value.expiresAt.isAfter(now)));
  }

  List<String> differences(Contents expected) {
    return Stream.concat(entries.keySet().stream(), expected.entries.keySet().stream())
        .distinct()
        .filter(key -> !Objects.equals(entries.get(key), expected.entries.get(key)))
        .map(key -> key + " is " + entries.get(key) + ", not " + expected.entries.get(key))
        .toList();
  }

  private static void read(Keyspace keyspace, Map<String, Value> entries) {
    try (Cursor cursor = keyspace.scan(KeyRange.all())) {
      while (cursor.next()) {
        String name = keyspace.name() + "/" + new String(cursor.key(), UTF_8);
        byte[] value = cursor.value();
        if (!Arrays.equals(keyspace.get(cursor.key()), value)) {
          throw new AssertionError("a get and a scan disagree on " + name);
        }
        entries.put(name, new Value(value, cursor.expiresAt().orElse(Instant.MAX)));
      }
    }
  }
}
