package io.sluicekv.core.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.ReadView;
import io.sluicekv.core.contract.Table.Row;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A real cursor that moves in step with a copy of what it should see. */
final class CheckedCursor implements AutoCloseable {
  private final Table table;
  private final Cursor cursor;
  private final NavigableMap<byte[], Row> rows;
  private Map.Entry<byte[], Row> upcoming;

  CheckedCursor(Table table, ReadView view, KeyRange range, boolean reverse) {
    NavigableMap<byte[], Row> copy = new TreeMap<>(table.rowsIn(range));
    this.table = table;
    this.cursor = reverse ? view.scanReverse(range) : view.scan(range);
    this.rows = reverse ? copy.descendingMap() : copy;
    this.upcoming = rows.firstEntry();
  }

  void seek(byte[] key) {
    upcoming = rows.ceilingEntry(key);
    cursor.seek(key);
    Table.scribbleOn(key);
  }

  void advance(int entries, boolean readValues) {
    for (int i = 0; i < entries; i++) {
      while (upcoming != null && !table.isLive(upcoming.getValue())) {
        upcoming = rows.higherEntry(upcoming.getKey());
      }
      byte[] key = cursor.next() ? cursor.key() : null;
      Table.assertSame(key, upcoming == null ? null : upcoming.getKey(), key);
      if (upcoming == null) {
        return;
      }
      Table.scribbleOn(key);
      assertThat(cursor.expiresAt().orElse(null)).isEqualTo(upcoming.getValue().expiresAt());
      if (readValues) {
        byte[] value = cursor.value();
        Table.assertSame(value, upcoming.getValue().value(), upcoming.getKey());
        Table.scribbleOn(value);
      }
      upcoming = rows.higherEntry(upcoming.getKey());
    }
  }

  @Override
  public void close() {
    cursor.close();
  }
}
