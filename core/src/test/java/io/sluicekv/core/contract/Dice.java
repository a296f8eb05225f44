package io.sluicekv.core.contract;

import io.sluicekv.Backend;
import io.sluicekv.Compression;
import io.sluicekv.Durability;
import io.sluicekv.FastTierOptions;
import io.sluicekv.KeyRange;
import io.sluicekv.Limits;
import io.sluicekv.SchedulerMode;
import io.sluicekv.SchedulerTarget;
import io.sluicekv.StoreOptions;
import io.sluicekv.WritePolicy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The seeded choices of a model run. Keys are few, so that operations meet. */
final class Dice {
  private static final byte[] ALPHABET = {0, 1, 'a', 0x7f, (byte) 0x80, (byte) 0xff};

  private final SplittableRandom random;

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int chances) {
    return below(chances) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** Mostly one of 259 keys that are prefixes of each other, the empty key among them. */
  byte[] key() {
    byte[] key = word(oneIn(4) ? below(3) : 3);
    if (oneIn(1000)) {
      return Arrays.copyOf(key, Limits.MAX_KEY_BYTES);
    }
    // Some keys differ only after a long common start.
    return oneIn(10) ? Fixtures.bytes("a-common-start-" + below(20)) : key;
  }

  byte[] value() {
    int longest = oneIn(3) ? 200 : oneIn(20) ? 20_000 : 3000;
    int length = oneIn(30) ? 0 : below(longest);
    byte[] value = new byte[oneIn(500) ? 16_000 + below(2 * Fixtures.DIRTY_LOG_BYTES) : length];
    random.nextBytes(value);
    if (oneIn(3)) {
      Arrays.fill(value, value.length / 4, value.length, (byte) 0);
    }
    return value;
  }

  Duration timeToLive() {
    return Duration.ofMillis(1 + below(oneIn(2) ? 10 : 500));
  }

  KeyRange range() {
    byte[] first = key();
    byte[] second = key();
    return switch (below(8)) {
      case 0 -> KeyRange.all();
      case 1 -> KeyRange.from(first);
      case 2 -> KeyRange.before(first);
      case 3, 4 -> KeyRange.prefix(word(1 + below(2)));
      default ->
          Arrays.compareUnsigned(first, second) <= 0
              ? KeyRange.between(first, second)
              : KeyRange.between(second, first);
    };
  }

  /** Returns a range that is seldom wide, so that deleting it leaves the store with data. */
  KeyRange narrowRange() {
    return oneIn(15) ? range() : KeyRange.prefix(word(2));
  }

  /** Returns options with tiny tiers; {@code backend} is used if there is a fast tier. */
  StoreOptions.Builder options(Path root, Backend backend) {
    StoreOptions.Builder options =
        Fixtures.tiny()
            .segmentSize(oneIn(4) ? 16_384 + below(200_000) : 16_384 << below(4))
            .durability(oneIn(8) ? Durability.SYNC : Durability.BUFFERED)
            .directIo(oneIn(3))
            .compression(pick(List.of(Compression.values())))
            .schedulerMode(pick(List.of(SchedulerMode.values())))
            .schedulerTarget(pick(List.of(SchedulerTarget.values())))
            .maxSpaceAmplification(pick(List.of(1.1, 1.6, 4.0)));
    if (oneIn(3)) {
      List<Path> backups = List.of(root.resolve("backup-1"), root.resolve("backup-2"));
      options.backupLogs(backups.subList(below(2), 2));
    }
    if (!oneIn(3)) {
      options.fastTier(
          FastTierOptions.at(root.resolve(oneIn(4) ? "other-fast" : "fast"))
              .withBackend(backend)
              .withSize((backend == Backend.LLPL ? 8 : 1 + below(2)) << 20)
              .withEphemeral(oneIn(4))
              .withWritePolicy(pick(List.of(WritePolicy.values()))));
    }
    return options;
  }

  private byte[] word(int length) {
    byte[] word = new byte[length];
    for (int i = 0; i < length; i++) {
      word[i] = ALPHABET[below(ALPHABET.length)];
    }
    return word;
  }
}
