package io.sluicekv.cli;

import io.sluicekv.Cursor;
import io.sluicekv.Keyspace;
import java.util.LinkedHashMap;
import java.util.Map;

/** An entry in the form that get, scan and dump write, and that load reads back. */
final class EntryJson {
  private EntryJson() {}

  static Map<String, Object> of(
      Keyspace keyspace, Cursor at, EncodingOptions encodings, boolean withValue) {
    Map<String, Object> entry = new LinkedHashMap<>();
    Json.putBytes(entry, "key", at.key(), encodings.keys());
    if (withValue) {
      Json.putBytes(entry, "value", at.value(), encodings.values());
    }
    if (!keyspace.name().isEmpty()) {
      entry.put("keyspace", keyspace.name());
    }
    at.expiresAt().ifPresent(instant -> entry.put("expiresAt", instant.toString()));
    return entry;
  }
}
