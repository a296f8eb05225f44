package io.sluicekv.cli.demo;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary folder that goes at close, or when the process is told to stop. */
final class Scratch implements AutoCloseable {
  private static final int DELETE_ATTEMPTS = 5;

  private final Path folder;
  private final Thread onExit = new Thread(this::deleteBesideWriters);

  Scratch(Path parent) throws IOException {
    if (!Files.isDirectory(parent)) {
      throw new IllegalArgumentException(parent + " is not a folder; name one that exists");
    }
    folder = Files.createTempDirectory(parent, "sluice-demo-").toAbsolutePath();
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  Path folder() {
    return folder;
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
      FileUtils.deleteDirectory(folder.toFile());
    } catch (IllegalStateException expected) {
      // The process is stopping, and the hook has the job.
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  // The store is still open then, and may add a file while its folder is emptied.
  private void deleteBesideWriters() {
    for (int attempt = 0; attempt < DELETE_ATTEMPTS && Files.exists(folder); attempt++) {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }
}
