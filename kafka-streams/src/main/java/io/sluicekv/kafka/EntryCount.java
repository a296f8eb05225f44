package io.sluicekv.kafka;

import io.sluicekv.KeyRange;
import io.sluicekv.StoreException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The number of keys in a store, counted when asked for and reused until the writes since could
 * have changed it by an eighth. So asking often costs at most eight keys scanned for each write.
 */
final class EntryCount {
  private final AtomicLong writes = new AtomicLong();
  private long count;
  private long writesAtCount = -1;

  void addWrites(int added) {
    writes.addAndGet(added);
  }

  synchronized long estimate(StoreData data) {
    long now = writes.get();
    if (writesAtCount < 0 || now - writesAtCount > count / 8) {
      count = count(data);
      writesAtCount = now;
    }
    return count;
  }

  private static long count(StoreData data) {
    long keys = 0;
    try (Entries entries = data.scan(KeyRange.all(), true, false)) {
      while (entries.next()) {
        keys++;
      }
    } catch (StoreException e) {
      throw Failures.of(data.name(), e);
    }
    return keys;
  }
}
