package io.sluicekv.bench.engine;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Store;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sluice, through its public API.
 *
 * @param store the open store, which closes with the engine
 * @param folder where it was opened
 */
public record SluiceEngine(Store store, Path folder) implements Engine {
  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(key);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    store.put(key, value);
  }

  @Override
  public void delete(byte[] key) {
    store.delete(key);
  }

  @Override
  public int scan(byte[] start, int limit, BiConsumer<byte[], byte[]> visitor) {
    int count = 0;
    try (Cursor cursor = store.scan(KeyRange.from(start))) {
      while (count < limit && cursor.next()) {
        visitor.accept(cursor.key(), cursor.value());
        count++;
      }
    }
    return count;
  }

  @Override
  public void sync() {
    store.sync();
  }

  @Override
  public long diskBytes() {
    return FolderSize.of(folder.toFile());
  }

  @Override
  public void close() {
    store.close();
  }
}
