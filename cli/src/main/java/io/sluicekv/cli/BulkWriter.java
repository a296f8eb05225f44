package io.sluicekv.cli;

import io.sluicekv.Batch;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Gathers puts into batches, and knows how many have reached the store. */
public final class BulkWriter {
  private static final int BATCH_BYTES = 64 << 10;
  private static final int BATCH_CHANGES = 1000;

  private final Store store;
  private final Batch batch = new Batch();
  private long written;

  /** Makes one that writes to {@code store}. */
  public BulkWriter(Store store) {
    this.store = store;
  }

  /** Adds a put, which is written by the next {@link #flush} at the latest. */
  public void put(Keyspace keyspace, byte[] key, byte[] value, @Nullable Instant expiresAt) {
    if (expiresAt == null) {
      batch.in(keyspace).put(key, value);
    } else {
      batch.in(keyspace).put(key, value, expiresAt);
    }
    if (batch.sizeBytes() >= BATCH_BYTES || batch.size() >= BATCH_CHANGES) {
      flush();
    }
  }

  /** Writes the puts that are waiting. If that fails, they are dropped. */
  public void flush() {
    try {
      if (batch.size() > 0) {
        store.write(batch);
        written += batch.size();
      }
    } finally {
      batch.clear();
    }
  }

  /** Returns the number of puts that the store has acknowledged. */
  public long written() {
    return written;
  }
}
