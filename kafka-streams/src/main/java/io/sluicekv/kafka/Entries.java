package io.sluicekv.kafka;

import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keys with their values, one at a time. Starts before the first; a value is read only if asked
 * for.
 */
interface Entries extends AutoCloseable {
  /** Has no entry. */
  Entries NONE = new Listed(List.of(), key -> null);

  boolean next();

  byte[] key();

  byte[] value();

  @Override
  void close();

  /** Walks a list of keys, and skips those that have no value by the time it gets there. */
  final class Listed implements Entries {
    private final Iterator<byte[]> keys;
    private final Function<byte[], byte @Nullable []> values;
    private byte[] key = {};
    private byte[] value = {};

    Listed(List<byte[]> keys, Function<byte[], byte @Nullable []> values) {
      this.keys = keys.iterator();
      this.values = values;
    }

    @Override
    public boolean next() {
      while (keys.hasNext()) {
        key = keys.next();
        byte[] found = values.apply(key);
        if (found != null) {
          value = found;
          return true;
        }
      }
      return false;
    }

    @Override
    public byte[] key() {
      return key;
    }

    @Override
    public byte[] value() {
      return value;
    }

    @Override
    public void close() {}
  }
}
