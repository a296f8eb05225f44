package io.sluicekv.kafka;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How long, in stream time, windows or sessions are kept. */
record Retention(long periodMs) {
  private static final long LEAST_SEGMENT_MS = 60_000;

  static Retention of(Duration period) {
    return new Retention(millis(period, "retention"));
  }

  static long millis(@Nullable Duration duration, String name) {
    if (duration == null
        || duration.isNegative()
        || duration.compareTo(Duration.ofMillis(Long.MAX_VALUE)) > 0) {
      throw new IllegalArgumentException(
          name + " must be from 0 to " + Long.MAX_VALUE + " ms, but is " + duration);
    }
    return duration.toMillis();
  }

  /**
   * Returns the span of one segment. It is Kafka's, so late records are dropped as they are there.
   */
  long segmentMs() {
    return Math.max(periodMs / 2, LEAST_SEGMENT_MS);
  }
}
