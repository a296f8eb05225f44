package io.sluicekv.core.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Backend;
import io.sluicekv.tier.io.LocalDisk;
import io.sluicekv.tier.region.Pmdk;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Random histories against a TreeMap. For a longer run, set {@code -Dsluice.model.seeds=500}; to
 * repeat one, set {@code -Dsluice.model.firstSeed} too.
 */
class ModelTest {
  private static final int SEEDS = Integer.getInteger("sluice.model.seeds", 2);
  private static final long FIRST_SEED = Long.getLong("sluice.model.firstSeed", 1);
  private static final int OPENINGS = 5;

  @ParameterizedTest
  @EnumSource(names = {"MAPPED", "LLPL"})
  void theStoreAgreesWithItsModelUnderRandomOptions(Backend backend, @TempDir Path folder) {
    Pmdk.assumeAvailableFor(backend);
    Set<String> reached = new TreeSet<>();

    for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      Path root = folder.resolve("seed-" + seed);
      try {
        long ownSeed = backend == Backend.LLPL ? -seed : seed;
        reached.addAll(new ModelRun(root, backend, ownSeed).run(OPENINGS));
      } catch (AssertionError e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e.getCause());
      }
      LocalDisk.INSTANCE.deleteTree(root);
    }

    assertThat(reached)
        .contains("DIRTY_LOG", "DRAM_CACHE", "BLOCK_CACHE", "FLASH", backend.name())
        .contains("collection", "commit", "conflict");
  }
}
