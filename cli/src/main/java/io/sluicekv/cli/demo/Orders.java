package io.sluicekv.cli.demo;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Store;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The demo's data, and the version of each order that the store must return. */
final class Orders {
  static final int VALUE_BYTES = 1024;

  private final int[] versions;

  Orders(int count) {
    versions = new int[count];
  }

  static byte[] key(int order) {
    return ("order:" + Integer.toString(1_000_000_000 + order).substring(1)).getBytes(US_ASCII);
  }

  static byte[] value(int order, int version) {
    byte[] value = new byte[VALUE_BYTES];
    new SplittableRandom((long) version << 32 | order).nextBytes(value);
    return value;
  }

  int count() {
    return versions.length;
  }

  void update(Store store, int order) {
    store.put(key(order), value(order, ++versions[order]));
  }

  /** Takes note of a write that another process made. */
  void expect(int order, int version) {
    versions[order] = version;
  }

  void checkGet(Store store, int order) {
    check(order, store.get(key(order)));
  }

  /** Scans from the order {@code first} to before {@code end}, and checks that all are there. */
  void checkScan(Store store, int first, int end) {
    KeyRange range =
        end == count() ? KeyRange.from(key(first)) : KeyRange.between(key(first), key(end));
    try (Cursor cursor = store.scan(range)) {
      for (int order = first; order < end; order++) {
        boolean found = cursor.next() && Arrays.equals(cursor.key(), key(order));
        check(order, found ? cursor.value() : null);
      }
      if (cursor.next()) {
        throw new IllegalStateException("the check failed: a scan found a key too many");
      }
    }
  }

  private void check(int order, byte @Nullable [] found) {
    if (!Arrays.equals(found, value(order, versions[order]))) {
      throw new IllegalStateException(
          "the check failed: %s %s"
              .formatted(
                  new String(key(order), US_ASCII),
                  found == null ? "is missing" : "is not what was last written"));
    }
  }
}
