package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.io.IOException;
import java.util.Arrays;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Print the value of a key. Exits 1 if it is absent.",
    footer = {
      "  sluice get orders order:17",
      "  sluice get orders 00ff --encoding hex",
      "  sluice get orders logo --raw > logo.png"
    })
final class GetCommand extends Subcommand {
  @Mixin private StoreArguments source;

  @Parameters(index = "1", paramLabel = "KEY", description = "The key.")
  private String key;

  @Option(
      names = "--raw",
      description = "Write the value's exact bytes and no line break, for a file or a pipe.")
  private boolean raw;

  @Mixin private KeyspaceOption keyspace;
  @Mixin private EncodingOptions encodings;
  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    if (raw && json.isWanted()) {
      throw CommandFailure.badInput("give either --raw or --json");
    }
    byte[] wanted = encodings.key(key);
    // A cursor, unlike a get, also tells when the entry expires.
    KeyRange onlyWanted = KeyRange.between(wanted, Arrays.copyOf(wanted, wanted.length + 1));
    try (Store store = source.openReadOnly()) {
      Keyspace from = keyspace.find(store);
      try (Cursor cursor = from.scan(onlyWanted)) {
        if (!cursor.next()) {
          console.note("there is no key '" + key + "'");
          return ExitCode.ABSENT;
        }
        if (json.isWanted()) {
          JsonOption.print(console, EntryJson.of(from, cursor, encodings, true));
        } else {
          print(cursor.value(), console);
        }
      }
    }
    return ExitCode.OK;
  }

  private void print(byte[] value, Console console) throws IOException {
    if (raw) {
      if (console.outIsTerminal() && differs(Printable.block(value), value)) {
        throw CommandFailure.badInput(
            "the value is not plain text; send --raw to a file or a pipe, or leave it out");
      }
      console.out().write(value);
    } else if (encodings.values() == Encoding.TEXT) {
      String shown = Printable.block(value);
      console.println(shown);
      if (differs(shown, value)) {
        console.flush();
        console.note("unprintable bytes are shown escaped; --raw gives the exact value");
      }
    } else {
      console.println(encodings.values().encode(value).orElseThrow());
    }
  }

  private static boolean differs(String shown, byte[] value) {
    return !Arrays.equals(shown.getBytes(UTF_8), value);
  }
}
