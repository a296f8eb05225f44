package io.sluicekv.cli.rocks;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import io.sluicekv.StoreException;
import io.sluicekv.cli.BulkWriter;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Copies each column family into the keyspace of its name, and compares the two afterwards. */
public final class RocksImport {
  private RocksImport() {}

  /** Returns the number of keys copied, and tells {@code progress} that number as it grows. */
  public static long copy(RocksSource source, Store store, LongConsumer progress) {
    BulkWriter writer = new BulkWriter(store);
    for (String family : source.families()) {
      Keyspace keyspace = family.isEmpty() ? store : store.keyspace(family);
      source.forEach(
          family,
          (key, value) -> {
            writer.put(keyspace, key, value, null);
            progress.accept(writer.written());
          });
    }
    writer.flush();
    return writer.written();
  }

  /** Fails unless {@code store} holds exactly the keys and values of {@code source}. */
  public static void verify(RocksSource source, Store store, LongConsumer progress) {
    AtomicLong compared = new AtomicLong();
    for (String family : source.families()) {
      Keyspace keyspace =
          family.isEmpty()
              ? store
              : store
                  .findKeyspace(family)
                  .orElseThrow(() -> new StoreException("the copy has no keyspace " + family));
      try (Cursor copy = keyspace.scan(KeyRange.all())) {
        source.forEach(
            family,
            (key, value) -> {
              if (!copy.next()
                  || !Arrays.equals(key, copy.key())
                  || !Arrays.equals(value, copy.value())) {
                throw difference(family, key);
              }
              progress.accept(compared.incrementAndGet());
            });
        if (copy.next()) {
          throw difference(family, copy.key());
        }
      }
    }
  }

  private static StoreException difference(String family, byte[] key) {
    return new StoreException(
        "the copy differs from the column family '%s' at the key 0x%s"
            .formatted(family.isEmpty() ? "default" : family, HexFormat.of().formatHex(key)));
  }
}
