package io.sluicekv.cli;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(
    description = "Print the class path of sluice-core and what it needs.",
    footer = {
      "  jshell --class-path \"$(sluice classpath)\"",
      "  java -cp \"$(sluice classpath)\" Example.java"
    })
final class ClasspathCommand extends Subcommand {
  // One class of each jar. The installation check holds this list against what Maven resolves.
  private static final List<String> LANDMARKS =
      List.of(
          "io.sluicekv.core.Sluice",
          "io.sluicekv.Store",
          "io.sluicekv.tier.io.Disk",
          "org.rocksdb.RocksDB",
          "com.intel.pmem.llpl.Heap",
          "com.github.benmanes.caffeine.cache.Caffeine",
          "com.google.errorprone.annotations.CheckReturnValue",
          "com.fasterxml.jackson.databind.ObjectMapper",
          "com.fasterxml.jackson.core.JsonParser",
          "com.fasterxml.jackson.annotation.JsonProperty",
          "net.jpountz.lz4.LZ4Factory",
          "org.jspecify.annotations.Nullable");

  @Override
  int run(Console console) throws IOException {
    console.println(
        LANDMARKS.stream()
            .map(ClasspathCommand::jarOf)
            .distinct()
            .collect(Collectors.joining(File.pathSeparator)));
    return ExitCode.OK;
  }

  private static String jarOf(String className) {
    try {
      Class<?> type = Class.forName(className, false, ClasspathCommand.class.getClassLoader());
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    } catch (ClassNotFoundException | URISyntaxException e) {
      throw new CommandFailure(
          ExitCode.FAILED, "the jar of " + className + " is missing; install Sluice again", e);
    }
  }
}
