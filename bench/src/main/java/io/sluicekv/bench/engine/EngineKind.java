package io.sluicekv.bench.engine;

import com.fasterxml.jackson.annotation.JsonValue;
import io.sluicekv.Compression;
import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The stores that can be measured. */
public enum EngineKind {
  /** This project. */
  SLUICE,
  /** RocksDB with its values in its tables. */
  ROCKSDB,
  /** RocksDB with its values in blob files. */
  BLOBDB,
  /** LMDB, which runs only in a JVM that was started with its {@link #jvmArguments}. */
  LMDB;

  /** Opens the store in {@code folder}, which is created when missing. */
  public Engine open(Path folder, EngineSettings settings) throws IOException {
    checkSupports(settings);
    Files.createDirectories(folder);
    return switch (this) {
      case SLUICE -> new SluiceEngine(Sluice.open(folder, settings.options()), folder);
      case ROCKSDB -> new RocksEngine(folder, settings, false);
      case BLOBDB -> new RocksEngine(folder, settings, true);
      case LMDB -> {
        if (!Object.class.getModule().isOpen("java.nio", LmdbEngine.class.getModule())) {
          throw new IllegalStateException("lmdb needs a JVM started with " + jvmArguments());
        }
        yield new LmdbEngine(folder, settings);
      }
    };
  }

  /** Refuses settings that this engine could only ignore, which would skew a comparison. */
  public void checkSupports(EngineSettings settings) {
    boolean directIo = settings.options().directIo();
    if (this == LMDB && (directIo || settings.options().compression() != Compression.NONE)) {
      throw new IllegalArgumentException("lmdb has neither direct I/O nor compression");
    }
    if (isRocksDb() && directIo && settings.peerMappedReads()) {
      throw new IllegalArgumentException(this + " cannot combine mapped reads with direct I/O");
    }
  }

  /** Returns whether this is RocksDB in either of its forms. */
  public boolean isRocksDb() {
    return this == ROCKSDB || this == BLOBDB;
  }

  /** Returns what this engine needs on the JVM's command line. */
  public List<String> jvmArguments() {
    return this != LMDB
        ? List.of()
        : List.of(
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
            "-Dlmdbjava.disable.checks=true");
  }

  /** Returns the name used on command lines and in reports. */
  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
