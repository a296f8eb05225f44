package io.sluicekv.cli;

import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The root of the commands: the overview, and the console that they share. */
@Command(
    name = "sluice",
    mixinStandardHelpOptions = true,
    versionProvider = SluiceCommand.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "An embedded, ordered key-value store on DRAM, a fast tier and flash.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  sluice demo",
      "  sluice put orders order:17 shipped",
      "  sluice scan orders --prefix order:",
      "  sluice help load"
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Done",
      "1:The key is absent, or a YCSB operation failed",
      "2:Bad arguments or bad input",
      "3:Damage was found",
      "4:Another process has the store open",
      "5:Any other failure, such as a full disk"
    })
final class SluiceCommand implements Callable<Integer> {
  private final Console console;
  @Spec private CommandSpec spec;

  SluiceCommand(Console console) {
    this.console = console;
  }

  Console console() {
    return console;
  }

  @Override
  public Integer call() {
    spec.commandLine().usage(console.errWriter());
    return ExitCode.BAD_INPUT;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"sluice " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
