package io.sluicekv.bench.compare;

import static io.sluicekv.bench.support.Usage.require;

import io.sluicekv.Compression;
import io.sluicekv.Durability;
import io.sluicekv.FastTierOptions;
import io.sluicekv.StoreOptions;
import io.sluicekv.bench.support.Durations;
import io.sluicekv.bench.support.Names;
import io.sluicekv.bench.support.Sizes;
import io.sluicekv.bench.workload.Values;
import io.sluicekv.bench.workload.ZippyModel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The command-line options that make a {@link Plan}. */
final class PlanOptions {
  private static final int MOST_THREADS = 1024;
  private static final long LONGEST_VALUE_BYTES = 16 << 20;

  @Option(
      names = "--workloads",
      split = ",",
      paramLabel = "NAME",
      defaultValue = "load,a,c",
      description = "Any of ${COMPLETION-CANDIDATES}; they run in that order. Default: load,a,c.")
  private List<Workload> workloads;

  @Option(
      names = "--threads",
      split = ",",
      paramLabel = "N",
      defaultValue = "2",
      description = "Client threads; each count runs on the same loaded store. Default: 2.")
  private List<Integer> threads;

  @Option(names = "--keys", paramLabel = "N", description = "Keys to load. Default: 2000000.")
  private int keys = 2_000_000;

  @Option(
      names = "--value-size",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "Length of each value. Default: 1KiB.")
  private long valueBytes = 1024;

  @Option(
      names = "--seconds",
      paramLabel = "TIME",
      converter = Durations.class,
      description = "How long each workload is measured. Default: 5s.")
  private Duration time = Duration.ofSeconds(5);

  @Option(
      names = "--warm-up",
      paramLabel = "TIME",
      converter = Durations.class,
      description = "How long each workload runs before that. Default: 3s.")
  private Duration warmUp = Duration.ofSeconds(3);

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      converter = Durations.class,
      description = "Rest after each overwriting workload, then measure the disk again.")
  private Duration idle = Duration.ZERO;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "Memory budget of each engine. Default: 256MiB.")
  private @Nullable Long memoryBytes;

  @Option(
      names = "--durability",
      paramLabel = "MODE",
      converter = DurabilityName.class,
      description = "buffered (default) or sync, for every engine.")
  private @Nullable Durability durability;

  @Option(
      names = "--compression",
      paramLabel = "KIND",
      converter = CompressionName.class,
      description = "none (default) or lz4, for every engine.")
  private @Nullable Compression compression;

  @Option(names = "--direct-io", description = "Bypass the page cache, in every engine.")
  private boolean directIo;

  @Option(
      names = "--fast-tier",
      paramLabel = "DIR",
      description = "Give Sluice a fast tier in a scratch folder inside DIR.")
  private @Nullable Path fastTier;

  @Option(
      names = "--fast-tier-size",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "Size of the fast tier. Default: 1GiB.")
  private @Nullable Long fastTierBytes;

  @Option(
      names = "--peer-extra-cache",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "Cache for rocksdb and blobdb on top of the budget.")
  private long peerExtraCacheBytes;

  @Option(names = "--peer-mapped-reads", description = "Let rocksdb and blobdb map their files.")
  private boolean peerMappedReads;

  @Option(
      names = "--options",
      paramLabel = "FILE",
      description = "Sluice's options as JSON. The options above take precedence.")
  private @Nullable Path optionsFile;

  Plan plan() {
    require(!workloads.isEmpty() && !threads.isEmpty(), "--workloads and --threads need a value");
    int fewestKeys = workloads.contains(Workload.ZIPPYDB) ? ZippyModel.PUBLISHED.ranges() : 1;
    require(keys >= fewestKeys, "--keys must be at least " + fewestKeys);
    require(
        threads.stream().allMatch(count -> count >= 1 && count <= MOST_THREADS),
        "--threads must be from 1 to " + MOST_THREADS);
    require(
        valueBytes >= Values.HEADER_BYTES && valueBytes <= LONGEST_VALUE_BYTES,
        "--value-size must be from 8 bytes to 16MiB");
    require(!time.isZero(), "--seconds must be more than 0");
    require(
        idle.isZero() || workloads.stream().anyMatch(Workload::onlyOverwrites),
        "--idle needs one of the workloads overwrite, overwrite-zipfian and paced");
    StoreOptions base = fromFile();
    Path tier = fastTierHome();
    require(fastTierBytes == null || tier != null, "--fast-tier-size needs --fast-tier");
    long tierBytes =
        tier == null ? 0 : base.fastTier().orElse(FastTierOptions.at(tier)).sizeBytes();
    return new Plan(
        workloads.stream().distinct().sorted().toList(),
        threads.stream().distinct().toList(),
        keys,
        (int) valueBytes,
        time.toNanos() / 1e9,
        warmUp.toNanos() / 1e9,
        idle.toNanos() / 1e9,
        Objects.requireNonNullElse(memoryBytes, base.memoryBudgetBytes()),
        Objects.requireNonNullElse(durability, base.durability()),
        Objects.requireNonNullElse(compression, base.compression()),
        directIo || base.directIo(),
        Objects.requireNonNullElse(fastTierBytes, tierBytes),
        peerExtraCacheBytes,
        peerMappedReads,
        optionsFileName());
  }

  /** Returns the folder that the fast tier's scratch folder goes in, or null for no fast tier. */
  @Nullable Path fastTierHome() {
    return fastTier != null ? fastTier : fromFile().fastTier().map(t -> t.path()).orElse(null);
  }

  /** Returns the folders that the backup logs' scratch folders go in. */
  List<Path> backupLogHomes() {
    return fromFile().backupLogs();
  }

  private StoreOptions fromFile() {
    return Plan.optionsIn(optionsFileName());
  }

  private @Nullable String optionsFileName() {
    return optionsFile == null ? null : optionsFile.toString();
  }

  static final class DurabilityName extends Names<Durability> {
    DurabilityName() {
      super(Durability.class);
    }
  }

  static final class CompressionName extends Names<Compression> {
    CompressionName() {
      super(Compression.class);
    }
  }
}
