package io.sluicekv.kafka;

import java.time.Duration;

/**
 * What a window store is made with.
 *
 * @param emitsOnClose whether the store's aggregation reads its windows back once they have closed
 */
record WindowSettings(
    Retention retention, long sizeMs, boolean retainDuplicates, boolean emitsOnClose) {
  static WindowSettings of(Duration retention, Duration windowSize, boolean retainDuplicates) {
    Retention kept = Retention.of(retention);
    long sizeMs = Retention.millis(windowSize, "windowSize");
    if (sizeMs > kept.periodMs()) {
      throw new IllegalArgumentException(
          "retention must be at least windowSize, " + windowSize + ", but is " + retention);
    }
    return new WindowSettings(kept, sizeMs, retainDuplicates, false);
  }

  WindowSettings emittingOnClose() {
    return new WindowSettings(retention, sizeMs, retainDuplicates, true);
  }
}
