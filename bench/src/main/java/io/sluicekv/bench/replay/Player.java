package io.sluicekv.bench.replay;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;

import io.sluicekv.bench.engine.Engine;
import it.unimi.dsi.fastutil.HashCommon;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Plays a script on one thread, as fast as the store allows. A page's key is its number; its value
 * is that number, its version and incompressible bytes that follow from both.
 */
final class Player {
  private static final int STAMP_BYTES = Long.BYTES + Integer.BYTES;
  private static final int NOISE_OFFSETS = 1 << 18;

  record Timing(double seconds, double readP99Micros, double writeP99Micros) {}

  private final byte[] noise = new byte[NOISE_OFFSETS + PAGE_BYTES];
  private final ByteBuffer key = ByteBuffer.allocate(Long.BYTES);
  private final ByteBuffer value = ByteBuffer.allocate(PAGE_BYTES);
  private final Script script;
  private final String engineName;

  Player(Script script, String engineName) {
    this.script = script;
    this.engineName = engineName;
    new SplittableRandom(0).nextBytes(noise);
  }

  void preload(Engine engine) {
    for (long page : script.preloaded()) {
      prepare(page, 0);
      engine.put(key.array(), value.array());
    }
    engine.sync();
  }

  /** The time includes a last sync. A read that differs in any byte ends the run. */
  Timing play(Engine engine) {
    Histogram reads = new Histogram(2);
    Histogram writes = new Histogram(2);
    long start = System.nanoTime();
    for (int reference = 0; reference < script.references(); reference++) {
      prepare(script.page(reference), script.version(reference));
      long before = System.nanoTime();
      if (script.isWrite(reference)) {
        engine.put(key.array(), value.array());
        writes.recordValue(System.nanoTime() - before);
      } else {
        byte[] found = engine.get(key.array());
        reads.recordValue(System.nanoTime() - before);
        check(reference, found);
      }
    }
    engine.sync();
    return new Timing(
        (System.nanoTime() - start) / 1e9,
        reads.getValueAtPercentile(99) / 1e3,
        writes.getValueAtPercentile(99) / 1e3);
  }

  private void prepare(long page, int version) {
    int offset = (int) HashCommon.mix(HashCommon.mix(page) + version) & (NOISE_OFFSETS - 1);
    key.putLong(0, page);
    value.clear().putLong(page).putInt(version).put(noise, offset, PAGE_BYTES - STAMP_BYTES);
  }

  private void check(int reference, byte @Nullable [] found) {
    if (!Arrays.equals(found, value.array())) {
      throw new IllegalStateException(
          "%s read wrongly at reference %d: expected version %d of page %d, found %s"
              .formatted(
                  engineName,
                  reference + 1,
                  script.version(reference),
                  script.page(reference),
                  describe(found)));
    }
  }

  private String describe(byte @Nullable [] found) {
    if (found == null) {
      return "nothing";
    }
    int difference = Arrays.mismatch(found, value.array());
    if (found.length != PAGE_BYTES || difference >= STAMP_BYTES) {
      return found.length + " bytes that differ from byte " + difference + " on";
    }
    ByteBuffer stamp = ByteBuffer.wrap(found);
    return "version " + stamp.getInt(Long.BYTES) + " of page " + stamp.getLong(0);
  }
}
