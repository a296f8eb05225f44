package io.sluicekv.bench.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Compression;
import io.sluicekv.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** RocksDB's own log shows that it runs as the documentation says it does. */
class PeerSettingsTest {
  private static final long MIB = 1 << 20;
  private static final StoreOptions OPTIONS =
      StoreOptions.builder().memoryBudget(64 * MIB).compression(Compression.LZ4).build();

  @TempDir Path folder;

  @Test
  void rocksDbHasAFilterAndTheWholeBudgetAsCache() throws IOException {
    String log = logOf(EngineKind.ROCKSDB, EngineSettings.of(OPTIONS));

    assertThat(log).contains("filter_policy: bloomfilter", "Options.compression: LZ4");
    assertThat(cacheBytes(log)).containsExactly(64 * MIB);
  }

  @Test
  void blobDbSharesBudgetAndExtraCacheBetweenItsTwoCaches() throws IOException {
    String log = logOf(EngineKind.BLOBDB, new EngineSettings(OPTIONS, 100 * MIB, false));

    assertThat(log).contains("enable_blob_garbage_collection: true", "blob_compression_type: LZ4");
    assertThat(cacheBytes(log)).containsExactly(40 * MIB, 124 * MIB);
  }

  private String logOf(EngineKind kind, EngineSettings settings) throws IOException {
    kind.open(folder, settings).close();
    return Files.readString(folder.resolve("LOG"));
  }

  private static long[] cacheBytes(String log) {
    return Pattern.compile(" capacity : (\\d+)")
        .matcher(log)
        .results()
        .mapToLong(found -> Long.parseLong(found.group(1)))
        .toArray();
  }
}
