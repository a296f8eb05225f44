package io.sluicekv.bench.ycsb;

import static io.sluicekv.bench.support.Usage.require;

import io.sluicekv.core.Sluice;
import io.sluicekv.ycsb.SluiceClient;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Stack;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import site.ycsb.Client;
import site.ycsb.measurements.exporter.TextMeasurementsExporter;
import site.ycsb.workloads.CoreWorkload;

/**
 * {@code sluice ycsb}. The YCSB client ends the process, so a call that starts it never returns.
 */
@Command(
    name = "ycsb",
    description = "Run the YCSB client on a store; exits 1 if an operation fails.",
    footer = {
      "",
      "Example:",
      "  sluice ycsb load -P workloads/workloada -p sluice.dir=/tmp/ycsb -threads 2"
    })
public final class YcsbCommand implements Callable<Integer> {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help message and exit.")
  private boolean help;

  @Parameters(
      index = "0",
      paramLabel = "load|run",
      parameterConsumer = PassArgumentsOn.class,
      description = "Load records, or run requests.")
  private String phase;

  @Parameters(
      index = "1..*",
      paramLabel = "ARGS",
      description = {
        "YCSB's own: -P FILE, -p NAME=VALUE, -threads N, -target N, -s. -p sluice.dir=DIR is"
            + " required; -p sluice.options=FILE names a JSON file of store options."
      })
  private List<String> arguments = new ArrayList<>();

  /** Runs the command by itself. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new YcsbCommand()).execute(args));
  }

  @Override
  public Integer call() {
    if (arguments.contains("--help") || arguments.contains("-h")) {
      new CommandLine(new YcsbCommand()).usage(System.out);
      return 0;
    }
    require(
        List.of("load", "run").contains(phase), "expected load or run, but got '" + phase + "'");
    require(!arguments.contains("-db"), "-db cannot be used here: the database is always Sluice");
    Properties given = properties();
    check(given);
    List<String> all = new ArrayList<>(List.of(phase.equals("load") ? "-load" : "-t"));
    all.addAll(List.of("-db", WatchedClient.class.getName()));
    String workload = given.getProperty(Client.WORKLOAD_PROPERTY, CoreWorkload.class.getName());
    all.addAll(List.of("-p", Client.WORKLOAD_PROPERTY + "=" + workload));
    all.addAll(arguments);
    all.addAll(List.of("-p", Client.EXPORTER_PROPERTY + "=" + WatchedExporter.class.getName()));
    WatchedExporter.passOnTo(
        given.getProperty(Client.EXPORTER_PROPERTY, TextMeasurementsExporter.class.getName()));
    Verdict.OF_PROCESS.decideExitStatus();
    Client.main(all.toArray(String[]::new));
    return 0;
  }

  // YCSB would answer each of these with a stack trace from every thread, or with an empty run.
  private void check(Properties given) {
    require(
        !given.getProperty(SluiceClient.DIR_PROPERTY, "").isBlank(),
        "name the store's folder with -p " + SluiceClient.DIR_PROPERTY + "=DIR");
    String options = given.getProperty(SluiceClient.OPTIONS_PROPERTY, "");
    if (!options.isBlank()) {
      Sluice.readOptions(Path.of(options));
    }
    String count =
        phase.equals("run")
            ? Client.OPERATION_COUNT_PROPERTY
            : given.containsKey(Client.INSERT_COUNT_PROPERTY)
                ? Client.INSERT_COUNT_PROPERTY
                : Client.RECORD_COUNT_PROPERTY;
    require(
        given.getProperty(count, "").matches("0*[1-9]\\d*"),
        "YCSB needs " + count + " to be 1 or more; give it with -p " + count + "=N or -P FILE");
  }

  /** Returns the properties as YCSB will see them: the command line's over the files'. */
  private Properties properties() {
    Properties inFiles = new Properties();
    Properties onLine = new Properties();
    for (int i = 0; i < arguments.size(); i++) {
      String option = arguments.get(i);
      if (option.equals("-P") || option.equals("-p")) {
        require(++i < arguments.size(), option + " needs a value");
        String value = arguments.get(i);
        if (option.equals("-P")) {
          load(Path.of(value), inFiles);
        } else {
          String[] pair = value.split("=", 2);
          require(pair.length == 2, "-p takes NAME=VALUE, but got '" + value + "'");
          onLine.setProperty(pair[0], pair[1]);
        }
      }
    }
    inFiles.putAll(onLine);
    return inFiles;
  }

  private static void load(Path file, Properties into) {
    require(Files.exists(file), "there is no workload file " + file);
    try (InputStream in = Files.newInputStream(file)) {
      into.load(in);
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot read the workload file " + file + ": " + e, e);
    }
  }

  /** Leaves all that follows the phase to YCSB, whose options look like clusters of ours. */
  static final class PassArgumentsOn implements IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> args, ArgSpec phase, CommandSpec spec) {
      phase.setValue(args.pop());
      while (!args.isEmpty()) {
        ((YcsbCommand) spec.userObject()).arguments.add(args.pop());
      }
    }
  }
}
