package io.sluicekv;

import io.sluicekv.internal.Arguments;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The keys from a start, included, to an end, excluded. Immutable and thread-safe. */
public final class KeyRange {
  private static final KeyRange ALL = new KeyRange(new byte[0], null);

  private final byte[] start;
  private final byte @Nullable [] end;

  private KeyRange(byte[] start, byte @Nullable [] end) {
    this.start = start;
    this.end = end;
  }

  /** Returns the range of every key. */
  public static KeyRange all() {
    return ALL;
  }

  /** Returns the keys from {@code start}, included, to {@code end}, which must not be before it. */
  public static KeyRange between(byte[] start, byte[] end) {
    KeyRange range = new KeyRange(bound(start, "start"), bound(end, "end"));
    if (Arrays.compareUnsigned(range.start, range.end) > 0) {
      throw new InvalidArgumentException("the start of a range must not be after its end");
    }
    return range;
  }

  /** Returns {@code start} and all keys after it. */
  public static KeyRange from(byte[] start) {
    return new KeyRange(bound(start, "start"), null);
  }

  /** Returns all keys before {@code end}. */
  public static KeyRange before(byte[] end) {
    return new KeyRange(ALL.start, bound(end, "end"));
  }

  /** Returns the keys that begin with {@code prefix}. */
  public static KeyRange prefix(byte[] prefix) {
    byte[] start = bound(prefix, "prefix");
    for (int last = start.length - 1; last >= 0; last--) {
      if (start[last] != (byte) 0xff) {
        byte[] end = Arrays.copyOf(start, last + 1);
        end[last]++;
        return new KeyRange(start, end);
      }
    }
    return new KeyRange(start, null);
  }

  /** Returns the least key that the range can hold. */
  public byte[] start() {
    return start.clone();
  }

  /** Returns the first key past the range, or null when it has no end. */
  public byte @Nullable [] end() {
    return end == null ? null : end.clone();
  }

  /** Returns whether {@code key} is in the range. */
  public boolean contains(byte[] key) {
    return Arrays.compareUnsigned(Arguments.notNull(key, "key"), start) >= 0
        && (end == null || Arrays.compareUnsigned(key, end) < 0);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyRange range
        && Arrays.equals(start, range.start)
        && Arrays.equals(end, range.end);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(start) + Arrays.hashCode(end);
  }

  @Override
  public String toString() {
    HexFormat hex = HexFormat.of();
    return "[" + hex.formatHex(start) + ", " + (end == null ? "end" : hex.formatHex(end)) + ")";
  }

  // One byte more than a key, so that a bound can lie just past the longest key.
  private static byte[] bound(byte[] bound, String name) {
    if (Arguments.notNull(bound, name).length > Limits.MAX_KEY_BYTES + 1) {
      throw new InvalidArgumentException(
          "the " + name + " of the range has " + bound.length + " bytes; keys have at most 64 KiB");
    }
    return bound.clone();
  }
}
