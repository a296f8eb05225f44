package io.sluicekv.bench.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Finds out before a long run, not after it, that its results have nowhere to go. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Returns the place for a report: beside the JSON file if there is one, else {@code name}. */
  public static Path pageBeside(@Nullable Path json, String name) {
    if (json == null || json.startsWith("/dev") || json.startsWith("/proc")) {
      return Path.of(name);
    }
    return Path.of(json.toString().replaceFirst("(?i)\\.json$", "") + ".html");
  }

  /** Creates the folder of {@code file} and checks that it can be written. Null is no output. */
  public static void prepare(@Nullable Path file) throws IOException {
    if (file == null) {
      return;
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new IOException("cannot write " + file + ": it is a folder");
    }
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw new IOException("cannot write " + file + ": cannot make the folder " + folder, e);
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new IOException("cannot write " + file + ": permission denied");
    }
  }
}
