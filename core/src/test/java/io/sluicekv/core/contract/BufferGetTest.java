package io.sluicekv.core.contract;

import static io.sluicekv.core.contract.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.sluicekv.Compression;
import io.sluicekv.FastTierOptions;
import io.sluicekv.Store;
import io.sluicekv.StoreOptions;
import io.sluicekv.core.Sluice;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BufferGetTest {
  private static final int KEYS = 64;
  private static final int VALUE_BYTES = 32 << 10;

  @ParameterizedTest(name = "fast tier and direct I/O: {0}, compression: {1}")
  @CsvSource({"false, NONE", "true, NONE", "false, LZ4", "true, LZ4"})
  void aGetIntoABufferAllocatesNothingForTheValue(
      boolean tiered, Compression compression, @TempDir Path folder) {
    StoreOptions options =
        StoreOptions.builder()
            .memoryBudget(4 << 20)
            .dirtyLogSize(16 << 20)
            .compression(compression)
            .directIo(tiered)
            .fastTier(tiered ? FastTierOptions.at(folder.resolve("fast")).withSize(24 << 20) : null)
            .build();
    try (Store store = Sluice.open(folder.resolve("store"), options)) {
      for (int i = 0; i < KEYS; i++) {
        store.put(key(i), Arrays.copyOf(Fixtures.value(i, VALUE_BYTES / 2), VALUE_BYTES));
      }
      assertNothingAllocated(store, ByteBuffer.allocateDirect(VALUE_BYTES));
      store.compact();
      assertNothingAllocated(store, ByteBuffer.allocateDirect(VALUE_BYTES));
      assertNothingAllocated(store, ByteBuffer.allocate(VALUE_BYTES));
    }
  }

  private static void assertNothingAllocated(Store store, ByteBuffer target) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    readAll(store, target); // Loads classes and sizes reusable buffers.

    long before = threads.getCurrentThreadAllocatedBytes();
    long sum = readAll(store, target);
    long allocated = threads.getCurrentThreadAllocatedBytes() - before;

    assertThat(sum).isEqualTo(KEYS * (KEYS - 1) / 2 + KEYS * VALUE_BYTES);
    assertThat(allocated / KEYS).as("bytes allocated by a get").isLessThan(VALUE_BYTES / 10);
  }

  private static long readAll(Store store, ByteBuffer target) {
    long sum = 0;
    for (int i = 0; i < KEYS; i++) {
      sum += store.get(key(i), target.clear()) + target.getLong(0);
    }
    return sum;
  }
}
