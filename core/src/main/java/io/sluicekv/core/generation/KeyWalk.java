package io.sluicekv.core.generation;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A walk over a generation's keys in one direction. Not thread-safe. */
public final class KeyWalk {
  private final Entries entries;
  private final List<int[]> runs;
  private final int[] places;
  private final int step;
  private int currentRun = -1;
  private byte @Nullable [] key;

  KeyWalk(Entries entries, List<int[]> runs, boolean reverse) {
    this.entries = entries;
    this.runs = runs;
    this.places = new int[runs.size()];
    this.step = reverse ? -1 : 1;
  }

  /** Moves to the first key at or after {@code bound}; in reverse, to the last one before it. */
  public void seek(byte[] bound) {
    for (int i = 0; i < places.length; i++) {
      int[] run = runs.get(i);
      int low = 0;
      int high = run.length;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (entries.compare(run[middle], bound, 0, bound.length) < 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      places[i] = step > 0 ? low : low - 1;
    }
    choose();
  }

  public void advance() {
    places[currentRun] += step;
    choose();
  }

  /** Returns the current key, or null past the last. */
  public byte @Nullable [] key() {
    return key;
  }

  /** Returns the first entry of the current key. */
  public int firstOrdinal() {
    return runs.get(currentRun)[places[currentRun]];
  }

  private void choose() {
    currentRun = -1;
    for (int i = 0; i < places.length; i++) {
      int[] run = runs.get(i);
      if (places[i] >= 0
          && places[i] < run.length
          && (currentRun < 0 || entries.compare(run[places[i]], firstOrdinal()) * step < 0)) {
        currentRun = i;
      }
    }
    key = currentRun < 0 ? null : entries.copyKey(firstOrdinal());
  }
}
