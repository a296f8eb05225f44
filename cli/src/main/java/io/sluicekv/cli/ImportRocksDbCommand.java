package io.sluicekv.cli;

import io.sluicekv.Store;
import io.sluicekv.StoreOptions;
import io.sluicekv.cli.rocks.RocksImport;
import io.sluicekv.cli.rocks.RocksSource;
import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Copy a RocksDB database into a new store, and verify the copy.",
    footer = "  sluice import-rocksdb /var/lib/app/rocksdb orders")
final class ImportRocksDbCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "ROCKSDB", description = "The database. It is only read.")
  private Path database;

  @Parameters(index = "1", paramLabel = "DIR", description = "A missing or empty folder.")
  private Path target;

  @Option(names = "--options", paramLabel = "FILE", description = "The new store's options.")
  private @Nullable Path optionsFile;

  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    StoreOptions options = StoreArguments.options(optionsFile);
    if (Files.exists(target)
        && !(Files.isDirectory(target) && PathUtils.isEmptyDirectory(target))) {
      throw CommandFailure.badInput(target + " is not empty; name a missing or empty folder");
    }
    if (target.toFile().getCanonicalFile().toPath().startsWith(database.toRealPath())) {
      throw CommandFailure.badInput(target + " is inside the database; name a folder outside it");
    }
    try (RocksSource source = RocksSource.open(database)) {
      long keys = copyAndVerify(source, options, console);
      List<String> keyspaces = source.families().stream().filter(f -> !f.isEmpty()).toList();
      json.print(
          console,
          new Facts().add("imported", keys).add("keyspaces", keyspaces),
          List.of(
              "Imported and verified %s and %s in %s"
                  .formatted(
                      Words.count(keys, "key"),
                      Words.count(keyspaces.size(), "named keyspace"),
                      target)));
    }
    return ExitCode.OK;
  }

  private long copyAndVerify(RocksSource source, StoreOptions options, Console console) {
    try {
      long keys;
      try (Store store = Sluice.open(target, options);
          Progress progress = Progress.of(console, "Copying", source.estimatedKeys())) {
        keys = RocksImport.copy(source, store, progress::stepTo);
      }
      // Opened anew, so that what is compared is what the folder holds.
      try (Store store = Sluice.open(target, options.toBuilder().readOnly(true).build());
          Progress progress = Progress.of(console, "Verifying", keys)) {
        RocksImport.verify(source, store, progress::stepTo);
      }
      return keys;
    } catch (RuntimeException | OutOfMemoryError e) {
      throw CommandFailure.leaving(e, "the import is incomplete; delete " + target);
    }
  }
}
