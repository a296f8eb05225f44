package io.sluicekv.bench.engine;

import io.sluicekv.Durability;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/** RocksDB, with or without its values in blob files. */
final class RocksEngine implements Engine {
  private final Path folder;
  private final RocksOptions options;
  private final RocksDB db;
  private final WriteOptions writes;

  RocksEngine(Path folder, EngineSettings settings, boolean blobs) {
    RocksDB.loadLibrary();
    this.folder = folder;
    options = new RocksOptions(settings, blobs);
    try {
      db = RocksDB.open(options.options(), folder.toString());
    } catch (RocksDBException e) {
      options.close();
      throw failure(e);
    }
    writes = new WriteOptions().setSync(settings.options().durability() == Durability.SYNC);
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    try {
      return db.get(key);
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  @Override
  public void put(byte[] key, byte[] value) {
    try {
      db.put(writes, key, value);
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  @Override
  public void delete(byte[] key) {
    try {
      db.delete(writes, key);
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  @Override
  public int scan(byte[] start, int limit, BiConsumer<byte[], byte[]> visitor) {
    int count = 0;
    try (RocksIterator entries = db.newIterator()) {
      entries.seek(start);
      while (count < limit && entries.isValid()) {
        visitor.accept(entries.key(), entries.value());
        // A step past the last entry wanted would make BlobDB read a value for nothing.
        if (++count < limit) {
          entries.next();
        }
      }
      entries.status();
    } catch (RocksDBException e) {
      throw failure(e);
    }
    return count;
  }

  @Override
  public void sync() {
    try {
      db.syncWal();
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  @Override
  public long diskBytes() {
    return FolderSize.of(folder.toFile());
  }

  @Override
  public void close() {
    db.close();
    writes.close();
    options.close();
  }

  private IllegalStateException failure(RocksDBException cause) {
    return new IllegalStateException("RocksDB in " + folder + ": " + cause.getMessage(), cause);
  }
}
