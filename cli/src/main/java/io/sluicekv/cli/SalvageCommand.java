package io.sluicekv.cli;

import io.sluicekv.SalvageReport;
import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Copy what is readable of a damaged store into a new one.",
    footer = {"  sluice salvage orders orders-rescued", "  sluice salvage orders rescued --json"})
final class SalvageCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "DIR", description = "The damaged store. It is only read.")
  private Path damaged;

  @Parameters(index = "1", paramLabel = "TARGET", description = "A missing or empty folder.")
  private Path target;

  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    SalvageReport report;
    try (Progress ignored = Progress.of(console, "Salvaging", Progress.UNKNOWN)) {
      report = Sluice.salvage(damaged, target);
    }
    List<String> lines = new ArrayList<>(report.problems());
    lines.add(
        "Salvaged %s into %s, %d of them in doubt; %d known to be lost"
            .formatted(
                Words.count(report.keysSalvaged(), "key"),
                target,
                report.keysInDoubt(),
                report.keysLost()));
    Facts facts =
        new Facts()
            .add("complete", report.isComplete())
            .add("keysSalvaged", report.keysSalvaged())
            .add("keysInDoubt", report.keysInDoubt())
            .add("keysLost", report.keysLost())
            .add("problems", report.problems());
    json.print(console, facts, lines);
    if (!report.isComplete()) {
      throw CommandFailure.damaged(
          target + " was written, but may be incomplete; read the problems before you use it");
    }
    return ExitCode.OK;
  }
}
