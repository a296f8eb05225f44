package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the real scripts in a small checkout, whose Maven only stages this test's own classes. */
class ScriptsTest {
  private static final String MAVEN =
      """
      #!/bin/sh
      echo run >>builds
      echo "Maven's chatter"
      [ ! -e broken ] || exit 1
      sleep 0.2
      mkdir -p cli/target/launcher/staged/lib
      cp classes.jar cli/target/launcher/sluice-cli-0.jar
      """;

  @TempDir Path temporary;
  private Path checkout;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = temporary.resolve("check out");
    for (String module : List.of("kv-api", "pmem-tier", "core", "ycsb-binding", "bench", "cli")) {
      Files.createDirectories(checkout.resolve(module + "/src/main/archive"));
      Files.createFile(checkout.resolve(module + "/pom.xml"));
    }
    for (String file : List.of("pom.xml", "sluice", "cli/src/main/archive/sluice")) {
      Files.copy(Path.of("..", file), checkout.resolve(file), COPY_ATTRIBUTES);
    }
    Path bin = Files.createDirectory(temporary.resolve("bin"));
    Files.setPosixFilePermissions(
        Files.writeString(bin.resolve("mvn"), MAVEN), PosixFilePermissions.fromString("rwx------"));
    Files.createSymbolicLink(bin.resolve("sluice"), Path.of("../check out/sluice"));
    writeJarThatPointsAtThisClassPath(checkout.resolve("classes.jar"));
  }

  @Test
  void itBuildsOnceForTwoStartsAndAgainOnlyAfterAChange() throws Exception {
    Path source = Files.writeString(checkout.resolve("core/src/main/Source.java"), "one");
    Outcome both = shell("sluice --version & sluice --version; wait");
    assertThat(both.out().lines()).hasSize(2).allMatch(line -> line.startsWith("sluice "));
    assertThat(both.err()).contains("building").hasLineCount(1);
    assertThat(checkout.resolve("builds")).content().hasLineCount(1);

    Files.writeString(source, "two");
    Files.createFile(checkout.resolve("broken"));
    Outcome failed = shell("sluice --version");
    assertThat(failed.code()).isEqualTo(5);
    assertThat(failed.out()).isEmpty();
    assertThat(failed.err()).contains("Maven's chatter", "the build failed");
  }

  @Test
  void argumentsArriveIntactInTheCLocaleAndTheExitCodeComesBack() throws Exception {
    Outcome outcome =
        shell(
            "LC_ALL=C; export LC_ALL; sluice put größe 'ключ *' 値; sluice get größe 'ключ *'; sluice get größe é");
    assertThat(outcome.out()).isEqualTo("値\n");
    assertThat(outcome.err()).hasLineCount(2).endsWith("there is no key 'é'\n");
    assertThat(outcome.code()).isOne();
  }

  // The line goes through a file, since this JVM's own locale may be ASCII. For the same reason,
  // the shell removes what it made.
  private Outcome shell(String line) throws IOException, InterruptedException {
    Path script = temporary.resolve("script");
    Files.writeString(script, "mkdir work; cd work; trap 'rm -rf ../work' EXIT\n" + line, UTF_8);
    Path err = temporary.resolve("err");
    ProcessBuilder builder =
        new ProcessBuilder("sh", script.toString())
            .directory(temporary.toFile())
            .redirectError(err.toFile());
    builder.environment().put("PATH", temporary.resolve("bin") + ":" + System.getenv("PATH"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    Process process = builder.start();
    byte[] out = process.getInputStream().readAllBytes();
    return new Outcome(process.waitFor(), out, Files.readString(err));
  }

  private static void writeJarThatPointsAtThisClassPath(Path jar) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toUri().toString())
                .collect(Collectors.joining(" ")));
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
  }
}
