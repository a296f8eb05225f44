package io.sluicekv.core.engine;

import static io.sluicekv.core.testing.SteppedStore.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.ReadView;
import io.sluicekv.Snapshot;
import io.sluicekv.Store;
import io.sluicekv.StoreOptions;
import io.sluicekv.core.Sluice;
import io.sluicekv.core.testing.SteppedStore;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EngineTest {
  @TempDir Path folder;

  @Test
  void churnThroughEveryStageKeepsTheNewestValuesAndAnOldSnapshot() {
    Random random = new Random(1);
    TreeMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
    try (SteppedStore stepped = new SteppedStore(folder, SteppedStore.tiny().build())) {
      Store store = stepped.store;
      churn(store, model, random, 3_000);
      TreeMap<byte[], byte[]> earlier = new TreeMap<>(model);
      try (Snapshot snapshot = store.snapshot()) {
        churn(store, model, random, 6_000);
        assertHolds(snapshot, earlier);
      }
      assertHolds(store, model);
      stepped.idle();
      assertThat(store.stats().collectedBytes()).isPositive();
      assertThat(store.stats().storedKeys()).isEqualTo(model.size());
      assertThat(store.verify().problems()).isEmpty();
    }
    try (Store store = Sluice.open(folder, StoreOptions.builder().readOnly(true).build())) {
      assertHolds(store, model);
    }
  }

  private static void churn(
      Store store, TreeMap<byte[], byte[]> model, Random random, int operations) {
    for (int i = 0; i < operations; i++) {
      byte[] key = bytes("key" + random.nextInt(2_000));
      int choice = random.nextInt(1_000);
      if (choice < 2) {
        byte[] end = Arrays.copyOf(key, key.length + 1);
        end[key.length] = '5';
        store.deleteRange(KeyRange.between(key, end));
        model.subMap(key, end).clear();
      } else if (choice < 100) {
        store.delete(key);
        model.remove(key);
      } else {
        byte[] value = new byte[choice == 999 ? 300_000 : random.nextInt(600)];
        random.nextBytes(value);
        store.put(key, value);
        model.put(key, value);
      }
    }
  }

  private static void assertHolds(ReadView view, TreeMap<byte[], byte[]> model) {
    for (int i = 0; i < 2_000; i++) {
      assertThat(view.get(bytes("key" + i))).isEqualTo(model.get(bytes("key" + i)));
    }
    for (boolean reverse : new boolean[] {false, true}) {
      try (Cursor cursor = reverse ? view.scanReverse(KeyRange.all()) : view.scan(KeyRange.all())) {
        (reverse ? model.descendingMap() : model)
            .forEach(
                (key, value) -> {
                  assertThat(cursor.next()).isTrue();
                  assertThat(cursor.key()).isEqualTo(key);
                  assertThat(cursor.value()).isEqualTo(value);
                });
        assertThat(cursor.next()).isFalse();
      }
    }
  }
}
