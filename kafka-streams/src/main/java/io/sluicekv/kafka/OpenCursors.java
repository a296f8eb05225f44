package io.sluicekv.kafka;

import io.sluicekv.Cursor;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The cursors of one state store, which must end with it because the engine outlives it. */
final class OpenCursors {
  private final Set<Cursor> open = ConcurrentHashMap.newKeySet();

  Entries track(Cursor cursor) {
    open.add(cursor);
    return new Entries() {
      @Override
      public boolean next() {
        return cursor.next();
      }

      @Override
      public byte[] key() {
        return cursor.key();
      }

      @Override
      public byte[] value() {
        return cursor.value();
      }

      @Override
      public void close() {
        open.remove(cursor);
        cursor.close();
      }
    };
  }

  void closeAll() {
    open.forEach(Cursor::close);
    open.clear();
  }
}
