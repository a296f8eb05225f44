package io.sluicekv.cli;

import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import io.sluicekv.cli.load.Entry;
import io.sluicekv.cli.load.EntryReader;
import io.sluicekv.cli.load.InputOptions;
import io.sluicekv.cli.load.TextInput;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Import CSV, TSV or JSON Lines. Creates the store if there is none.",
    footer = {
      "  sluice load orders orders.csv",
      "  sluice load people people.tsv --key-column id --value-column name",
      "  sluice load pairs pairs.csv --no-header",
      "  gunzip -c orders.jsonl.gz | sluice load orders -"
    })
final class LoadCommand extends Subcommand {
  @Mixin private StoreArguments target;

  @Parameters(index = "1", paramLabel = "FILE", description = "The file, or - for standard input.")
  private Path file;

  @Mixin private InputOptions layout;
  @Mixin private KeyspaceOption keyspace;
  @Mixin private EncodingOptions encodings;
  @Mixin private JsonOption json;

  private long loaded;
  private long expired;

  @Override
  int run(Console console) throws IOException {
    String name = InputFiles.name(file);
    try (TextInput text = layout.decode(InputFiles.open(file, console), name, console::note)) {
      try (Progress progress = Progress.ofBytes(console, "Loading", InputFiles.sizeBytes(file))) {
        EntryReader entries = layout.entries(text, encodings.keys(), encodings.values());
        // Read before opening, so that a file of the wrong kind leaves no store behind.
        Entry first = entries.next();
        try (Store store = target.openOrCreate()) {
          copy(first, entries, store, () -> progress.stepTo(text.bytesRead()));
        }
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        throw CommandFailure.leaving(
            e, loaded == 0 ? "nothing was loaded" : "loaded " + records(loaded) + " before that");
      }
    }
    String skipped = expired == 0 ? "" : ", and skipped " + records(expired) + " past expiry";
    json.print(
        console,
        new Facts().add("loaded", loaded).add("expired", expired),
        List.of("Loaded " + records(loaded) + " into " + target.folder() + skipped));
    return ExitCode.OK;
  }

  private void copy(@Nullable Entry first, EntryReader entries, Store store, Runnable onEntry)
      throws IOException {
    BulkWriter writer = new BulkWriter(store);
    Keyspace chosen = keyspace.findOrCreate(store);
    try {
      for (Entry entry = first; entry != null; entry = entries.next()) {
        boolean namesOwn = !keyspace.isGiven() && !entry.keyspace().isEmpty();
        write(entry, namesOwn ? store.keyspace(entry.keyspace()) : chosen, writer);
        onEntry.run();
      }
    } finally {
      // Also after a bad line: then exactly the records before it are in the store.
      loaded = writer.written();
      writer.flush();
      loaded = writer.written();
    }
  }

  private void write(Entry entry, Keyspace into, BulkWriter writer) {
    if (entry instanceof Entry.Put put) {
      if (put.expiresAt() != null && !put.expiresAt().isAfter(Instant.now())) {
        expired++;
      } else {
        writer.put(into, put.key(), put.value(), put.expiresAt());
      }
    }
  }

  private static String records(long count) {
    return Words.count(count, "record");
  }
}
