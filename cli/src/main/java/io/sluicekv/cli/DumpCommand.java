package io.sluicekv.cli;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Export every keyspace as JSON Lines, which load restores exactly.",
    footer = {
      "  sluice dump orders > orders.jsonl",
      "  sluice dump orders --keyspace sessions | sluice load copy -"
    })
final class DumpCommand extends Subcommand {
  @Mixin private StoreArguments source;
  @Mixin private KeyspaceOption keyspace;
  @Mixin private EncodingOptions encodings;

  @Override
  int run(Console console) throws IOException {
    long dumped = 0;
    try (Store store = source.openReadOnly();
        Json lines = new Json(console.out());
        Progress progress =
            Progress.besideResults(console, "Dumping", store.stats().storedKeys())) {
      for (Keyspace each : chosen(store)) {
        long before = dumped;
        try (Cursor cursor = each.scan(KeyRange.all())) {
          while (cursor.next()) {
            lines.writeLine(EntryJson.of(each, cursor, encodings, true));
            progress.stepTo(++dumped);
          }
        }
        if (dumped == before && !each.name().isEmpty()) {
          lines.writeLine(Map.of("keyspace", each.name()));
        }
      }
    } catch (RuntimeException e) {
      throw dumped == 0
          ? e
          : CommandFailure.leaving(e, "the dump stops after " + Words.count(dumped, "record"));
    }
    return ExitCode.OK;
  }

  private List<Keyspace> chosen(Store store) {
    List<Keyspace> chosen = new ArrayList<>(List.of(keyspace.find(store)));
    if (!keyspace.isGiven()) {
      store.keyspaces().forEach(name -> chosen.add(store.findKeyspace(name).orElseThrow()));
    }
    return chosen;
  }
}
