package io.sluicekv.cli;

import io.sluicekv.Store;
import io.sluicekv.StoreStats;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Give back all dead space now. An open store also does this by itself.",
    footer = "  sluice compact orders")
final class CompactCommand extends Subcommand {
  @Mixin private StoreArguments target;
  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    long before;
    long after;
    try (Progress ignored = Progress.of(console, "Compacting", Progress.UNKNOWN);
        Store store = target.openExisting()) {
      before = sizeBytes(store.stats());
      store.compact();
      after = sizeBytes(store.stats());
    }
    json.print(
        console,
        new Facts().add("bytesBefore", before).add("bytesAfter", after),
        List.of(
            "Compacted %s from %s to %s"
                .formatted(target.folder(), Words.size(before), Words.size(after))));
    return ExitCode.OK;
  }

  private static long sizeBytes(StoreStats stats) {
    return stats.liveBytes() + stats.deadBytes() + stats.indexBytes();
  }
}
