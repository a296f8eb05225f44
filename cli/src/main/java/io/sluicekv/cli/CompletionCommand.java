package io.sluicekv.cli;

import java.io.IOException;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    description = "Print a completion script for bash and zsh.",
    footer = "  source <(sluice completion)")
final class CompletionCommand extends Subcommand {
  @Spec private CommandSpec spec;

  @Override
  int run(Console console) throws IOException {
    console.println(AutoComplete.bash("sluice", spec.root().commandLine()));
    return ExitCode.OK;
  }
}
