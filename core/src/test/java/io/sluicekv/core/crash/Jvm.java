package io.sluicekv.core.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts a class of the tests in a JVM of its own. */
final class Jvm {
  private Jvm() {}

  static Process start(Class<?> main, Path folder, String... flags) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.add(folder.toString());
    return new ProcessBuilder(command).redirectError(folder.resolve("errors").toFile()).start();
  }

  /** Returns the next line that the JVM prints, or fails with its errors. */
  static String readLine(Process jvm, Path folder) throws IOException {
    String line = jvm.inputReader().readLine();
    assertThat(line).as(Files.readString(folder.resolve("errors"))).isNotNull();
    return line;
  }
}
