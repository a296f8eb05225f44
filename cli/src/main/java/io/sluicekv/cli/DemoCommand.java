package io.sluicekv.cli;

import io.sluicekv.cli.demo.Demo;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Load, read and scan through all tiers, kill a writer, recover and check.",
    footer = {"  sluice demo", "  sluice demo --dir /mnt/flash --fast-tier /mnt/pmem0"})
final class DemoCommand extends Subcommand {
  private static final int LEAST_KEYS = 1000;
  private static final int MOST_KEYS = 10_000_000;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where the temporary store goes. Default: the system's temporary folder.")
  private Path storeParent = Path.of(System.getProperty("java.io.tmpdir"));

  @Option(
      names = "--fast-tier",
      paramLabel = "DIR",
      description = "Where its fast tier goes. Default: /dev/shm if it has room, else as --dir.")
  private @Nullable Path tierParent;

  @Option(
      names = "--keys",
      paramLabel = "N",
      description = "How many values of 1 KiB to load. Default: ${DEFAULT-VALUE}.")
  private int keys = 200_000;

  @Override
  int run(Console console) throws IOException, InterruptedException {
    if (keys < LEAST_KEYS || keys > MOST_KEYS) {
      throw CommandFailure.badInput("--keys must be from " + LEAST_KEYS + " to " + MOST_KEYS);
    }
    Demo.run(storeParent, tierParent, keys, console.outWriter());
    return ExitCode.OK;
  }
}
