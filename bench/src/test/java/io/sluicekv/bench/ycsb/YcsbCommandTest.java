package io.sluicekv.bench.ycsb;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class YcsbCommandTest {
  private static final String WORKLOAD =
      """
      recordcount=300
      operationcount=1000
      dataintegrity=true
      readproportion=0.4
      updateproportion=0.3
      scanproportion=0.1
      readmodifywriteproportion=0.2
      exporter=site.ycsb.measurements.exporter.JSONArrayMeasurementsExporter
      """;

  @TempDir Path folder;
  private String output = "";

  @Test
  void failedOperationsAloneMakeTheExitStatus() throws Exception {
    assertThat(ycsb("load")).as(output).isZero();
    assertThat(ycsb("run")).as(output).isZero();
    assertThat(output).contains("\"VERIFY\"", "\"SCAN\"", "\"Return=OK\"");

    assertThat(ycsb("run", "-p", "recordcount=3000")).isOne();
    assertThat(output).contains("operations failed", "READ NOT_FOUND");
  }

  @Test
  void aStoreThatDoesNotOpenIsAFailure() throws Exception {
    Files.writeString(Files.createDirectory(folder.resolve("store")).resolve("mine.txt"), "");

    assertThat(ycsb("load")).isOne();
    assertThat(output).contains("did not run to its end");
  }

  @ParameterizedTest
  @CsvSource({
    "walk, expected load or run",
    "load -p recordcount=1, -p sluice.dir=DIR",
    "run -p sluice.dir=x, operationcount to be 1 or more",
    "load -P missing.properties, no workload file missing.properties",
    "load -p, -p needs a value",
    "load -db other, always Sluice"
  })
  void badArgumentsAreRefusedBeforeYcsbStarts(String arguments, String complaint) {
    StringWriter errors = new StringWriter();
    CommandLine command =
        new CommandLine(CommandSpec.create())
            .addSubcommand(new YcsbCommand())
            .setErr(new PrintWriter(errors));

    assertThat(command.execute(("ycsb " + arguments).split(" "))).isNotZero();
    assertThat(errors.toString()).contains(complaint);
  }

  private int ycsb(String phase, String... more) throws IOException, InterruptedException {
    Files.writeString(folder.resolve("workload"), WORKLOAD);
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(YcsbCommand.class.getName(), phase));
    command.addAll(List.of("-P", "workload", "-p", "sluice.dir=store", "-threads", "3"));
    command.addAll(List.of(more));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    output = String.join("\n", process.inputReader().lines().toList());
    return process.waitFor();
  }
}
