package io.sluicekv.tier.io;

import io.sluicekv.Medium;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Finds the medium under a folder from the kernel's table of mounts. */
final class Mounts {
  private static final Path TABLE = Path.of("/proc/self/mounts");

  private Mounts() {}

  static Medium mediumOf(Path folder) {
    try {
      String table = new String(Files.readAllBytes(TABLE), StandardCharsets.UTF_8);
      return mediumOf(folder.toRealPath().toString(), table);
    } catch (IOException e) {
      // Not Linux. Syncing the file is right on any medium that persists.
      return Medium.BLOCK_DEVICE;
    }
  }

  static Medium mediumOf(String realPath, String table) {
    Medium medium = Medium.BLOCK_DEVICE;
    int longest = -1;
    for (String line : table.split("\n")) {
      String[] fields = line.split(" ");
      if (fields.length < 4) {
        continue;
      }
      String point = fields[1].replace("\\040", " ").replace("\\011", "\t").replace("\\134", "\\");
      boolean holds = (realPath + "/").startsWith(point.endsWith("/") ? point : point + "/");
      if (holds && point.length() >= longest) {
        longest = point.length();
        medium = classify(fields[2], List.of(fields[3].split(",")));
      }
    }
    return medium;
  }

  private static Medium classify(String type, List<String> options) {
    if (Set.of("tmpfs", "ramfs", "devtmpfs", "hugetlbfs").contains(type)) {
      return Medium.VOLATILE_MEMORY;
    }
    boolean dax = options.contains("dax") || options.contains("dax=always");
    return dax && !type.equals("virtiofs") ? Medium.PERSISTENT_MEMORY : Medium.BLOCK_DEVICE;
  }
}
