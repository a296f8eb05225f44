package io.sluicekv.cli;

import io.sluicekv.CorruptionException;
import io.sluicekv.Store;
import io.sluicekv.VerifyReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Check every checksum, and the key index against the log. Exits 3 on damage.",
    footer = {"  sluice verify orders", "  sluice verify orders --json"})
final class VerifyCommand extends Subcommand {
  @Mixin private StoreArguments source;
  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    VerifyReport report = verify(console);
    List<String> lines = new ArrayList<>(report.problems());
    lines.add(
        String.format(
            "Checked %s and %s: %s",
            Words.count(report.keysChecked(), "key"),
            Words.size(report.bytesChecked()),
            report.isSound() ? "no damage" : Words.count(report.problems().size(), "problem")));
    Facts facts =
        new Facts()
            .add("sound", report.isSound())
            .add("keysChecked", report.keysChecked())
            .add("bytesChecked", report.bytesChecked())
            .add("problems", report.problems());
    json.print(console, facts, lines);
    if (!report.isSound()) {
      throw new CorruptionException(source.folder() + " is damaged");
    }
    return ExitCode.OK;
  }

  private VerifyReport verify(Console console) {
    try (Progress ignored = Progress.of(console, "Verifying", Progress.UNKNOWN);
        Store store = source.openReadOnly()) {
      return store.verify();
    } catch (CorruptionException e) {
      return new Unopened(0, 0, List.of(String.valueOf(e.getMessage())));
    }
  }

  /** The report on a store that is too damaged to open. */
  private record Unopened(long keysChecked, long bytesChecked, List<String> problems)
      implements VerifyReport {}
}
