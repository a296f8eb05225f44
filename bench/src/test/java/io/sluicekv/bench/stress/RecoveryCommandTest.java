package io.sluicekv.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.bench.support.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class RecoveryCommandTest {
  @TempDir Path folder;

  @Test
  void reopensAStoreWhoseDirtyLogIsFull() throws IOException {
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output);
    Path json = folder.resolve("report.json");

    int status =
        new CommandLine(new RecoveryCommand())
            .setOut(writer)
            .setErr(writer)
            .execute(
                "--store-size=1MiB", "--value-size=32KiB", "--dir=" + folder, "--json=" + json);

    assertThat(status).as(output.toString()).isZero();
    RecoveryCommand.Result result = Json.read(json, RecoveryCommand.Report.class).results().get(0);
    assertThat(result.dirtyWrites() * (32 << 10)).isBetween(220L << 20, 256L << 20);
    assertThat(result.openSeconds()).isPositive();
  }
}
