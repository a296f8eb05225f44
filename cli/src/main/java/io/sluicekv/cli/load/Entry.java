package io.sluicekv.cli.load;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One record of a file. */
public sealed interface Entry {
  /** Returns the keyspace that the record names, or the empty string. */
  String keyspace();

  /** A key with its value. */
  @SuppressWarnings("ArrayRecordComponent") // passed on once, never compared
  record Put(String keyspace, byte[] key, byte[] value, @Nullable Instant expiresAt)
      implements Entry {}

  /** A keyspace that exists though it has no keys. */
  record EmptyKeyspace(String keyspace) implements Entry {}
}
