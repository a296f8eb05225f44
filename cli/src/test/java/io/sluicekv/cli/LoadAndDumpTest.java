package io.sluicekv.cli;

import static io.sluicekv.cli.Outcome.sluice;
import static io.sluicekv.cli.Outcome.sluiceFed;
import static io.sluicekv.cli.Outcome.sluiceOnTerminal;
import static io.sluicekv.cli.Stores.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoadAndDumpTest {
  @TempDir Path temporary;
  private Path store;

  @BeforeEach
  void chooseFolder() {
    store = temporary.resolve("store");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "hex"})
  void dumpThenLoadRestoresAStoreExactly(String encoding) {
    Path original = Stores.fill(temporary.resolve("original"), LoadAndDumpTest::writeAllKinds);
    byte[] dump = bytes(sluice("dump", original, "--encoding", encoding).ok());
    sluiceFed(dump, "load", store, "-").ok();
    assertThat(Stores.contents(store)).hasSizeGreaterThan(600).isEqualTo(Stores.contents(original));
  }

  @Test
  void aPlainEntryDumpsAsKeyAndValueAlone() {
    Stores.fill(store, s -> s.put(bytes("k"), bytes("é😀")));
    assertThat(sluice("dump", store).ok()).isEqualTo("{\"key\":\"k\",\"value\":\"é😀\"}\n");
  }

  @Test
  void anEmptyDumpLoadsAsAnEmptyStore() {
    assertThat(sluiceFed(new byte[0], "load", store, "-").ok()).startsWith("Loaded 0 records");
    assertThat(sluice("dump", store).ok()).isEmpty();
  }

  @Test
  void aBadLineLeavesExactlyTheRecordsBeforeIt() {
    StringBuilder table = new StringBuilder("key,value\n");
    for (int row = 0; row < 2500; row++) {
      table.append(row).append(",v\n");
    }
    sluiceFed(bytes(table + "a,b,c\nlater,v\n"), "load", store, "-")
        .failed(2, "standard input, line 2502", "3 cells", "loaded 2,500 records before that");
    assertThat(Stores.contents(store)).hasSize(1 + 2500);
  }

  @Test
  void aFileOfTheWrongKindCreatesNoStore() {
    sluiceFed(bytes("id,name\n1,Ada\n"), "load", store, "-")
        .failed(2, "line 1", "id,name", "--key-column", "nothing was loaded");
    sluice("load", store, temporary.resolve("none.csv")).failed(2, "none.csv", "no such file");
    sluice("load", store, temporary).failed(2, "is a folder");
    assertThat(store).doesNotExist();
  }

  @Test
  void theKeyspaceOptionTakesEveryRecordAndExpiredOnesAreCounted() throws IOException {
    String lines =
        """
        {"key":"a","value":"1","keyspace":"old"}
        {"key":"b","value":"2","expiresAt":"2001-01-01T00:00:00Z"}
        """;
    assertThat(sluiceFed(bytes(lines), "load", store, "-", "-k", "new", "--json").ok())
        .isEqualTo("{\"loaded\":1,\"expired\":1}\n");
    assertThat(Stores.contents(store))
        .containsExactly("keyspace ", "keyspace new", "61=31 Optional.empty");
  }

  @Test
  void progressShowsOnATerminalAndIsErasedAfterwards() throws IOException {
    Path file = Files.writeString(temporary.resolve("rows.csv"), "key,value\na,1\n");
    Outcome outcome = sluiceOnTerminal("load", store, file);
    assertThat(outcome.err()).contains("Loading").endsWith(Console.ERASE_LINE);
    assertThat(outcome.out()).isEqualTo("Loaded 1 record into " + store + "\n");
  }

  private static void writeAllKinds(Store store) {
    Random random = new Random(8);
    store.keyspace("no keys");
    for (Keyspace keyspace : List.of(store, store.keyspace("naïve \"name\"\n"))) {
      for (String text :
          List.of("", " ", "key", "null", "\ufeff\0\r\n\u0085\u2028", "😀\\\ufffd")) {
        keyspace.put(bytes(text), bytes(text));
      }
      keyspace.put(bytes("half a pair"), new byte[] {(byte) 0xed, (byte) 0xa0, (byte) 0x80});
      keyspace.put(bytes("long"), bytes("€".repeat(200_000)));
      for (int i = 0; i < 300; i++) {
        byte[] key = new byte[3 + random.nextInt(5)];
        byte[] value = new byte[random.nextInt(40)];
        random.nextBytes(key);
        random.nextBytes(value);
        if (i % 3 == 0) {
          keyspace.put(key, value, Duration.ofDays(1).plusMillis(random.nextInt(1 << 30)));
        } else {
          keyspace.put(key, value);
        }
      }
    }
  }
}
