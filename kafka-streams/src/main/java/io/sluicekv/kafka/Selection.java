package io.sluicekv.kafka;

import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Keys and times to look for. All bounds are included, and a null key is no bound. */
record Selection(@Nullable Bytes from, @Nullable Bytes to, long earliest, long latest) {
  Selection {
    earliest = Math.max(earliest, 0);
  }

  Selection notBefore(long time) {
    return time <= earliest ? this : new Selection(from, to, time, latest);
  }
}
