package io.sluicekv.cli;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "List entries in key order, one a line: key, tab, value.",
    footer = {
      "  sluice scan orders --prefix order: --limit 10",
      "  sluice scan orders --from order:100 --to order:200 --keys-only",
      "  sluice scan orders --reverse --json"
    })
final class ScanCommand extends Subcommand {
  @Mixin private StoreArguments source;

  @Option(names = "--prefix", paramLabel = "KEY", description = "Only keys that begin with this.")
  private String prefix = "";

  @Option(names = "--from", paramLabel = "KEY", description = "Only this key and those after it.")
  private String from = "";

  @Option(names = "--to", paramLabel = "KEY", description = "Only keys before this one.")
  private @Nullable String to;

  @Option(names = "--reverse", description = "List from the last key to the first.")
  private boolean reverse;

  @Option(names = "--limit", paramLabel = "N", description = "Stop after this many entries.")
  private long limit = Long.MAX_VALUE;

  @Option(names = "--keys-only", description = "Read and print no values.")
  private boolean keysOnly;

  @Mixin private KeyspaceOption keyspace;
  @Mixin private EncodingOptions encodings;
  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    if (limit < 0) {
      throw CommandFailure.badInput("--limit must be 0 or more, but is " + limit);
    }
    KeyRange range = range();
    try (Store store = source.openReadOnly();
        Json lines = new Json(console.out())) {
      Keyspace scanned = keyspace.find(store);
      try (Cursor cursor = reverse ? scanned.scanReverse(range) : scanned.scan(range)) {
        for (long listed = 0; listed < limit && cursor.next(); listed++) {
          if (json.isWanted()) {
            lines.writeLine(EntryJson.of(scanned, cursor, encodings, !keysOnly));
          } else {
            String key = field(cursor.key(), encodings.keys());
            console.println(
                keysOnly ? key : key + '\t' + field(cursor.value(), encodings.values()));
          }
        }
      }
    }
    return ExitCode.OK;
  }

  /** Returns the keys that both have the prefix and lie between the bounds. */
  private KeyRange range() {
    KeyRange prefixed = KeyRange.prefix(encodings.key(prefix));
    byte[] lower = encodings.key(from);
    byte[] start = later(lower, prefixed.start());
    byte[] end = prefixed.end();
    if (to != null) {
      byte[] upper = encodings.key(to);
      if (Arrays.compareUnsigned(lower, upper) > 0) {
        throw CommandFailure.badInput("--from is after --to; swap them, also with --reverse");
      }
      end = end == null || Arrays.compareUnsigned(upper, end) < 0 ? upper : end;
    }
    return end == null ? KeyRange.from(start) : KeyRange.between(start, later(start, end));
  }

  private static byte[] later(byte[] a, byte[] b) {
    return Arrays.compareUnsigned(a, b) > 0 ? a : b;
  }

  private static String field(byte[] bytes, Encoding encoding) {
    return encoding == Encoding.TEXT
        ? Printable.field(bytes)
        : encoding.encode(bytes).orElseThrow();
  }
}
