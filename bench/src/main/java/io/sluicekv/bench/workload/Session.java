package io.sluicekv.bench.workload;

import io.sluicekv.bench.engine.Engine;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * One thread's requests to an engine. It checks all that comes back, and throws at the first wrong
 * answer. Every key that it is given to read or to scan from must be in the store.
 */
public final class Session {
  private static final int WHOLE_VALUE_CHECK_MASK = 63;

  private final Engine engine;
  private final Values values;
  private final SplittableRandom random;
  private byte[] outgoing = new byte[0];
  private byte @Nullable [] scanned;
  private int valuesChecked;
  private long bytesWritten;

  Session(Engine engine, Values values, long seed) {
    this.engine = engine;
    this.values = values;
    this.random = new SplittableRandom(Hashing.mix(seed));
  }

  SplittableRandom random() {
    return random;
  }

  long bytesWritten() {
    return bytesWritten;
  }

  void read(byte[] key) {
    byte[] value = engine.get(key);
    if (value == null) {
      throw wrong("lost", key);
    }
    check(key, value);
  }

  void write(byte[] key, int valueBytes) {
    if (outgoing.length != valueBytes) {
      outgoing = new byte[valueBytes];
    }
    values.fill(key, outgoing, random);
    engine.put(key, outgoing);
    bytesWritten += key.length + valueBytes;
  }

  /** Scans {@code length} entries; there may be fewer only past {@code lastLoadedKey}. */
  void scan(byte[] start, int length, byte[] lastLoadedKey) {
    scanned = null;
    int count =
        engine.scan(
            start,
            length,
            (key, value) -> {
              if (scanned == null
                  ? !Arrays.equals(key, start)
                  : Arrays.compareUnsigned(key, scanned) <= 0) {
                throw wrong("scanned out of order from", start);
              }
              check(key, value);
              scanned = key;
            });
    if (count < length && (scanned == null || Arrays.compareUnsigned(scanned, lastLoadedKey) < 0)) {
      throw wrong("ended too early a scan from", start);
    }
  }

  private void check(byte[] key, byte[] value) {
    if (!values.belongsTo(key, value)
        || ((valuesChecked++ & WHOLE_VALUE_CHECK_MASK) == 0 && !values.isIntact(value))) {
      throw wrong("returned a wrong value for", key);
    }
  }

  private static IllegalStateException wrong(String what, byte[] key) {
    return new IllegalStateException(
        "the engine " + what + " key " + HexFormat.of().formatHex(key));
  }
}
