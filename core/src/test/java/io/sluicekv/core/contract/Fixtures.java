package io.sluicekv.core.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.Cursor;
import io.sluicekv.FastTierOptions;
import io.sluicekv.KeyRange;
import io.sluicekv.ReadView;
import io.sluicekv.StoreOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Options, keys, values and threads for tests that use a store from outside. */
public final class Fixtures {
  public static final int DIRTY_LOG_BYTES = 256 << 10;
  public static final int SEGMENT_BYTES = 64 << 10;

  private Fixtures() {}

  /** Returns options under which a few hundred kilobytes reach flash. */
  public static StoreOptions.Builder tiny() {
    return StoreOptions.builder()
        .memoryBudget(4 << 20)
        .dirtyLogSize(DIRTY_LOG_BYTES)
        .segmentSize(SEGMENT_BYTES);
  }

  public static StoreOptions.Builder tinyWithFastTier(Path folder) {
    return tiny().fastTier(FastTierOptions.at(folder).withSize(1 << 20));
  }

  public static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  /** Returns a key that sorts by its number. */
  public static byte[] key(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  /** Returns a value that begins with {@code number} and does not compress. */
  public static byte[] value(long number, int length) {
    byte[] value = new byte[length];
    new SplittableRandom(number).nextBytes(value);
    return ByteBuffer.wrap(value).putLong(number).array();
  }

  public static long numberOf(byte[] value) {
    return ByteBuffer.wrap(value).getLong();
  }

  /** Returns the number that each value in the range begins with. */
  public static List<Long> numbers(ReadView view, KeyRange range) {
    List<Long> numbers = new ArrayList<>();
    try (Cursor cursor = view.scan(range)) {
      while (cursor.next()) {
        numbers.add(numberOf(cursor.value()));
      }
    }
    return numbers;
  }

  /** Returns a checksum of every file under {@code folder}, and an entry for every folder. */
  public static Map<Path, Long> fingerprint(Path folder) {
    Map<Path, Long> sums = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.toList()) {
        CRC32 sum = new CRC32();
        // Opening an empty file tells nothing, and would drop this process's lock on it.
        if (Files.isRegularFile(path) && Files.size(path) > 0) {
          sum.update(Files.readAllBytes(path));
        }
        sums.put(path, sum.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return sums;
  }

  /** Runs numbered workers at once, repeats each chore until they end, and rethrows any failure. */
  public static void race(int workers, IntConsumer worker, Runnable... chores) {
    AtomicBoolean done = new AtomicBoolean();
    List<CompletableFuture<?>> repeating = new ArrayList<>();
    for (Runnable chore : chores) {
      repeating.add(
          inThread(
              () -> {
                do {
                  chore.run();
                } while (!done.get());
              }));
    }
    CompletableFuture<?>[] working = new CompletableFuture<?>[workers];
    for (int i = 0; i < workers; i++) {
      int number = i;
      working[i] = inThread(() -> worker.accept(number));
    }
    repeating.add(CompletableFuture.allOf(working).whenComplete((any, failure) -> done.set(true)));
    CompletableFuture.allOf(repeating.toArray(CompletableFuture[]::new)).join();
  }

  private static CompletableFuture<?> inThread(Runnable task) {
    return CompletableFuture.runAsync(task, wrapped -> new Thread(wrapped).start());
  }
}
