package io.sluicekv.core.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Store;
import io.sluicekv.StoreOptions;
import io.sluicekv.core.contract.ChildJvm;
import io.sluicekv.core.contract.Fixtures;
import io.sluicekv.core.testing.SteppedStore;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmallHeapTest {
  private static final int SEGMENT_BYTES = 64 << 20;
  private static final int RECORD_OVERHEAD_BYTES = 28;

  @Test
  void halfLiveSegmentsOfLargeAndOfTinyValuesAreCollectedInA64MibHeap(@TempDir Path folder)
      throws Exception {
    ChildJvm.assertSucceeds(folder, "-Xmx64m", SmallHeapTest.class.getName());
  }

  public static void main(String[] arguments) {
    collectHalfOfASegment(Path.of("large"), 1 << 20);
    collectHalfOfASegment(Path.of("tiny"), 32);
  }

  private static void collectHalfOfASegment(Path folder, int valueBytes) {
    int keys = SEGMENT_BYTES / (valueBytes + RECORD_OVERHEAD_BYTES) / 2 * 2;
    try (SteppedStore stepped = new SteppedStore(folder, StoreOptions.builder().build())) {
      Store store = stepped.store;
      for (int i = 0; i < keys; i++) {
        store.put(Fixtures.key(i), Fixtures.value(i, valueBytes));
      }
      stepped.idle();
      for (int i = 0; i < keys; i += 2) {
        store.delete(Fixtures.key(i));
      }
      stepped.idle();

      assertThat(store.stats().backgroundFailure()).isEmpty();
      assertThat(store.stats().collectedBytes()).isGreaterThan(SEGMENT_BYTES * 4 / 10);
      assertThat(Watched.bytesIn(folder.resolve("values"))).isLessThan(SEGMENT_BYTES * 7 / 10);
      assertThat(store.stats().storedKeys()).isEqualTo(keys / 2);
      assertThat(store.get(Fixtures.key(keys - 1))).isEqualTo(Fixtures.value(keys - 1, valueBytes));
    }
  }
}
