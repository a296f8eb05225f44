package io.sluicekv.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.Store;
import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import site.ycsb.ByteIterator;
import site.ycsb.DBException;
import site.ycsb.Status;
import site.ycsb.StringByteIterator;

class SluiceClientTest {
  @TempDir Path folder;
  private final Properties properties = new Properties();
  private final List<SluiceClient> clients = new ArrayList<>();

  @BeforeEach
  void nameTheStore() {
    properties.setProperty("sluice.dir", folder.resolve("store").toString());
  }

  @AfterEach
  void closeClients() throws DBException {
    for (SluiceClient client : clients) {
      client.cleanup();
    }
  }

  @Test
  void readsAllOrSomeFieldsAndDeletes() throws DBException {
    SluiceClient db = client();
    db.insert("t", "k", fields(Map.of("a", "1", "größe", "", "c", "333")));
    db.insert("t", "other", fields(Map.of("x", "9")));

    assertThat(read(db, "t", "k", null)).isEqualTo(Map.of("a", "1", "größe", "", "c", "333"));
    assertThat(read(db, "t", "other", null)).isEqualTo(Map.of("x", "9"));
    assertThat(read(db, "t", "k", Set.of("c", "absent"))).isEqualTo(Map.of("c", "333"));
    assertThat(db.delete("t", "k")).isEqualTo(Status.OK);
    assertThat(db.read("t", "k", null, new HashMap<>())).isEqualTo(Status.NOT_FOUND);
  }

  @Test
  void anUpdateKeepsOtherFieldsAndMakesNoRecord() throws DBException {
    SluiceClient db = client();
    db.insert("t", "k", fields(Map.of("a", "1", "b", "2", "c", "3")));

    db.update("t", "k", fields(Map.of("a", "longer", "b", "", "d", "new")));

    assertThat(read(db, "t", "k", null))
        .isEqualTo(Map.of("a", "longer", "b", "", "c", "3", "d", "new"));
    assertThat(db.update("t", "none", fields(Map.of("a", "1")))).isEqualTo(Status.NOT_FOUND);
    assertThat(db.read("t", "none", null, new HashMap<>())).isEqualTo(Status.NOT_FOUND);
  }

  @Test
  void threadsThatUpdateTheirOwnFieldNeverUndoEachOther() throws DBException {
    client().insert("t", "k", fields(Map.of()));
    List<CompletableFuture<Void>> updaters = new ArrayList<>();
    for (String field : List.of("a", "b", "c", "d")) {
      SluiceClient db = client();
      Runnable updates =
          () -> {
            for (int i = 0; i < 2000; i++) {
              db.update("t", "k", fields(Map.of(field, "v" + i)));
              assertThat(read(db, "t", "k", null)).containsEntry(field, "v" + i);
            }
          };
      updaters.add(CompletableFuture.runAsync(updates, task -> new Thread(task).start()));
    }
    updaters.forEach(CompletableFuture::join);
  }

  @Test
  void aScanIsOrderedBoundedAndStaysInItsTable() throws DBException {
    SluiceClient db = client();
    for (String key : List.of("d", "b", "a", "c")) {
      db.insert("t", key, fields(Map.of("f", key, "g", "unwanted")));
      db.insert("tt", key, fields(Map.of("f", "other")));
    }

    assertThat(scan(db, "t", "b", 2)).containsExactly(Map.of("f", "b"), Map.of("f", "c"));
    assertThat(scan(db, "t", "cc", 9)).containsExactly(Map.of("f", "d"));
    assertThat(scan(db, "absent", "a", 9)).isEmpty();
    assertThat(db.read("t", "ta", null, new HashMap<>())).isEqualTo(Status.NOT_FOUND);
  }

  @Test
  void theStoreStaysOpenUntilItsLastClientLeaves() throws DBException {
    SluiceClient first = client();
    SluiceClient second = client();
    first.cleanup();
    first.cleanup();

    assertThat(second.insert("t", "k", fields(Map.of("a", "1")))).isEqualTo(Status.OK);
    second.cleanup();
    try (Store store = Sluice.open(folder.resolve("store"))) {
      assertThat(store.keyspaces()).containsExactly("t");
    }
  }

  @Test
  void optionsApplyAndFailuresBecomeErrors() throws DBException, IOException {
    try (Store store = Sluice.open(folder.resolve("store"))) {
      store.keyspace("t").put("k".getBytes(UTF_8), "not a record".getBytes(UTF_8));
    }
    Path options = Files.writeString(folder.resolve("options.json"), "{\"readOnly\": true}");
    properties.setProperty("sluice.options", options.toString());
    SluiceClient db = client();

    assertThat(db.insert("t", "new", fields(Map.of("a", "1")))).isEqualTo(Status.ERROR);
    assertThat(db.read("t", "k", null, new HashMap<>())).isEqualTo(Status.ERROR);
  }

  @Test
  void badPropertiesAreNamed() {
    properties.setProperty("sluice.options", folder.resolve("missing.json").toString());
    assertThatThrownBy(this::client)
        .isInstanceOf(DBException.class)
        .hasMessageContaining("missing");

    properties.remove("sluice.dir");
    assertThatThrownBy(this::client).hasMessageContaining("sluice.dir");
  }

  private SluiceClient client() throws DBException {
    SluiceClient client = new SluiceClient();
    client.setProperties(properties);
    client.init();
    clients.add(client);
    return client;
  }

  private static Map<String, ByteIterator> fields(Map<String, String> fields) {
    return StringByteIterator.getByteIteratorMap(fields);
  }

  private static Map<String, String> read(
      SluiceClient db, String table, String key, Set<String> fields) {
    Map<String, ByteIterator> result = new HashMap<>();
    assertThat(db.read(table, key, fields, result)).isEqualTo(Status.OK);
    return StringByteIterator.getStringMap(result);
  }

  private static List<Map<String, String>> scan(
      SluiceClient db, String table, String start, int count) {
    Vector<HashMap<String, ByteIterator>> result = new Vector<>();
    assertThat(db.scan(table, start, count, Set.of("f"), result)).isEqualTo(Status.OK);
    return result.stream().map(StringByteIterator::getStringMap).toList();
  }
}
