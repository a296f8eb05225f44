package io.sluicekv.internal;

import io.sluicekv.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The changes of a batch, within its limits. The engine's way into a {@link Batch}. */
public final class ChangeList {
  private static @Nullable Function<Batch, ChangeList> opener;

  private final List<Change> changes = new ArrayList<>();
  private long sizeBytes;

  /** Called once, by {@link Batch} as it loads, so that it needs no public accessor. */
  public static void openBatchesWith(Function<Batch, ChangeList> function) {
    opener = function;
  }

  public static ChangeList of(Batch batch) {
    return Objects.requireNonNull(opener).apply(batch);
  }

  public void add(Change change) {
    Arguments.batchSize(changes.size() + 1L, sizeBytes + change.sizeBytes());
    changes.add(change);
    sizeBytes += change.sizeBytes();
  }

  public List<Change> changes() {
    return changes;
  }

  public long sizeBytes() {
    return sizeBytes;
  }

  public void clear() {
    changes.clear();
    sizeBytes = 0;
  }
}
