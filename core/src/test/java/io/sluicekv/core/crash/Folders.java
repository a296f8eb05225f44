package io.sluicekv.core.crash;

import io.sluicekv.tier.io.LocalDisk;
import io.sluicekv.tier.sim.DiskContents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Copies and compares real folders. A copy of an open, stepped store is what a kill leaves. */
final class Folders {
  private Folders() {}

  static List<Path> files(Path folder) {
    return DiskContents.files(LocalDisk.INSTANCE, folder);
  }

  /** Replaces {@code target} with a copy of {@code source}. */
  static void copy(Path source, Path target) throws IOException {
    LocalDisk.INSTANCE.deleteTree(target);
    try (Stream<Path> tree = Files.walk(source)) {
      for (Path path : tree.toList()) {
        Files.copy(path, target.resolve(source.relativize(path)));
      }
    }
  }

  /** Returns a value that changes with the name or contents of any file. */
  static Map<Path, Integer> fingerprint(Path folder) throws IOException {
    Map<Path, Integer> hashes = new TreeMap<>();
    for (Path file : files(folder)) {
      hashes.put(file, Arrays.hashCode(Files.readAllBytes(file)));
    }
    return hashes;
  }
}
