package io.sluicekv.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import io.sluicekv.StoreException;
import java.lang.System.Logger.Level;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.Vector;
import org.jspecify.annotations.Nullable;
import site.ycsb.ByteIterator;
import site.ycsb.DB;
import site.ycsb.DBException;
import site.ycsb.Status;

/**
 * Sluice for YCSB. Each table is a keyspace, and each record one value.
 *
 * <p>For one thread, as YCSB uses it; all clients of a folder share one store.
 */
public class SluiceClient extends DB {
  /** The property that names the store's folder. Required. */
  public static final String DIR_PROPERTY = "sluice.dir";

  /** The property that names a JSON file of store options. Optional. */
  public static final String OPTIONS_PROPERTY = "sluice.options";

  private static final System.Logger LOG = System.getLogger(SluiceClient.class.getName());
  private static final int MOST_FAILURES_LOGGED = 3;

  private final RecordCodec codec = new RecordCodec();
  private final Map<String, Keyspace> tables = new HashMap<>();
  private @Nullable SharedStore shared;
  private int failuresLogged;

  @Override
  public void init() throws DBException {
    String folder = getProperties().getProperty(DIR_PROPERTY, "");
    String options = getProperties().getProperty(OPTIONS_PROPERTY, "");
    if (folder.isBlank()) {
      throw new DBException("name the store's folder with -p " + DIR_PROPERTY + "=DIR");
    }
    try {
      shared = SharedStore.acquire(Path.of(folder), options.isBlank() ? null : Path.of(options));
    } catch (StoreException | InvalidPathException e) {
      throw new DBException(e.getMessage(), e);
    }
  }

  @Override
  public void cleanup() throws DBException {
    SharedStore held = shared;
    shared = null;
    tables.clear();
    try {
      if (held != null) {
        held.release();
      }
    } catch (StoreException e) {
      throw new DBException(e.getMessage(), e);
    }
  }

  @Override
  public Status read(
      String table, String key, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
    try {
      Keyspace records = find(table);
      byte[] record = records == null ? null : records.get(key.getBytes(UTF_8));
      if (record == null) {
        return Status.NOT_FOUND;
      }
      codec.decode(record, fields, result);
      return Status.OK;
    } catch (StoreException | IllegalArgumentException e) {
      return failed("read", e);
    }
  }

  @Override
  public Status scan(
      String table,
      String startKey,
      int count,
      @Nullable Set<String> fields,
      Vector<HashMap<String, ByteIterator>> result) {
    try {
      Keyspace records = find(table);
      if (records == null) {
        return Status.OK;
      }
      try (Cursor cursor = records.scan(KeyRange.from(startKey.getBytes(UTF_8)))) {
        for (int i = 0; i < count && cursor.next(); i++) {
          HashMap<String, ByteIterator> record = new HashMap<>();
          codec.decode(cursor.value(), fields, record);
          result.add(record);
        }
      }
      return Status.OK;
    } catch (StoreException | IllegalArgumentException e) {
      return failed("scan", e);
    }
  }

  /** Replaces the given fields and keeps the others, atomically between threads. */
  @Override
  public Status update(String table, String key, Map<String, ByteIterator> values) {
    try {
      Keyspace records = find(table);
      if (records == null) {
        return Status.NOT_FOUND;
      }
      // Encoded first: the iterators can be read only once, and compute may try again.
      byte[] changes = RecordCodec.encode(values);
      byte[] updated =
          records.compute(
              key.getBytes(UTF_8), old -> old == null ? null : RecordCodec.merge(old, changes));
      return updated == null ? Status.NOT_FOUND : Status.OK;
    } catch (StoreException | IllegalArgumentException e) {
      return failed("update", e);
    }
  }

  @Override
  public Status insert(String table, String key, Map<String, ByteIterator> values) {
    try {
      tables
          .computeIfAbsent(table, name -> store().keyspace(name))
          .put(key.getBytes(UTF_8), RecordCodec.encode(values));
      return Status.OK;
    } catch (StoreException | IllegalArgumentException e) {
      return failed("insert", e);
    }
  }

  @Override
  public Status delete(String table, String key) {
    try {
      Keyspace records = find(table);
      if (records != null) {
        records.delete(key.getBytes(UTF_8));
      }
      return Status.OK;
    } catch (StoreException e) {
      return failed("delete", e);
    }
  }

  // Only an insert creates a table, so the rest also works on a read-only store.
  private @Nullable Keyspace find(String table) {
    return tables.computeIfAbsent(table, name -> store().findKeyspace(name).orElse(null));
  }

  private Store store() {
    return Objects.requireNonNull(shared, "the client is not initialized").store();
  }

  // YCSB counts every failure; the log is for the cause, which a million lines would bury.
  private Status failed(String operation, RuntimeException cause) {
    if (failuresLogged < MOST_FAILURES_LOGGED) {
      failuresLogged++;
      LOG.log(Level.ERROR, () -> operation + " failed: " + cause.getMessage());
    }
    return Status.ERROR;
  }
}
