package io.sluicekv.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens a file that was named on the command line, where a dash stands for standard input. */
final class InputFiles {
  private InputFiles() {}

  static InputStream open(Path file, Console console) throws IOException {
    if (isStandardInput(file)) {
      return console.in();
    }
    if (Files.isDirectory(file)) {
      throw CommandFailure.badInput(file + " is a folder; name a file");
    }
    return Files.newInputStream(file);
  }

  static String name(Path file) {
    return isStandardInput(file) ? "standard input" : file.toString();
  }

  static long sizeBytes(Path file) throws IOException {
    return !isStandardInput(file) && Files.isRegularFile(file)
        ? Files.size(file)
        : Progress.UNKNOWN;
  }

  private static boolean isStandardInput(Path file) {
    return file.toString().equals("-");
  }
}
