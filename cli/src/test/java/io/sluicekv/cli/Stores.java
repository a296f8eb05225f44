package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.Cursor;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import io.sluicekv.StoreOptions;
import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Makes and inspects stores through the library, so that no test trusts the command twice. */
final class Stores {
  private Stores() {}

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static Path fill(Path folder, Consumer<Store> writes) {
    try (Store store = Sluice.open(folder)) {
      writes.accept(store);
    }
    return folder;
  }

  /** Returns a line for each keyspace and for each entry with its expiry. */
  static List<String> contents(Path folder) {
    List<String> lines = new ArrayList<>();
    try (Store store = Sluice.open(folder, StoreOptions.builder().readOnly(true).build())) {
      list(store, lines);
      store.keyspaces().forEach(name -> list(store.findKeyspace(name).orElseThrow(), lines));
    }
    return lines;
  }

  /** Returns a hash of each file under {@code folder}. */
  static Map<Path, Integer> files(Path folder) throws IOException {
    Map<Path, Integer> hashes = new TreeMap<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        hashes.put(file, Arrays.hashCode(Files.readAllBytes(file)));
      }
    }
    return hashes;
  }

  private static void list(Keyspace keyspace, List<String> lines) {
    HexFormat hex = HexFormat.of();
    lines.add("keyspace " + keyspace.name());
    try (Cursor at = keyspace.scan(KeyRange.all())) {
      while (at.next()) {
        lines.add(hex.formatHex(at.key()) + "=" + hex.formatHex(at.value()) + " " + at.expiresAt());
      }
    }
  }
}
