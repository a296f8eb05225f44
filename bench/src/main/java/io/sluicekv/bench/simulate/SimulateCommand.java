package io.sluicekv.bench.simulate;

import io.sluicekv.bench.support.Json;
import io.sluicekv.bench.support.OutputFiles;
import io.sluicekv.bench.support.Sizes;
import io.sluicekv.bench.trace.Trace;
import io.sluicekv.bench.trace.TraceOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sluice bench simulate}. */
@Command(
    name = "simulate",
    description = "Count what a block trace would cost under cache policies, size by size.",
    mixinStandardHelpOptions = true,
    sortOptions = false)
public final class SimulateCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--policy",
      paramLabel = "P",
      split = ",",
      defaultValue = "online",
      description = {
        "sluice, hibachi, hybrid-lru, hybrid-arc, pure-lru, dram-flush, threshold, dynamic,"
            + " dynamic-b, mru; online (the default) is all of those.",
        "min and hybrid-min hold the trace in memory; all adds them.",
        "Settings follow colons: threshold:64, hibachi:20, hibachi:no-lfu, :no-migration,"
            + " :no-resizing, :no-sequential."
      })
  private List<String> policies;

  @Option(
      names = "--cache",
      paramLabel = "SIZE",
      split = ",",
      converter = Sizes.class,
      defaultValue = "8MiB,16MiB,32MiB,64MiB,128MiB,256MiB",
      description = "DRAM and non-volatile memory together. Default: 8MiB to 256MiB, doubling.")
  private List<Long> cacheBytes;

  @Option(
      names = "--nonvolatile",
      paramLabel = "PERCENT",
      defaultValue = "50",
      description = "The non-volatile share, for the policies that use both media. Default: 50.")
  private String nonvolatilePercent;

  @Mixin private TraceOptions trace;

  @Option(names = "--json", paramLabel = "FILE", description = "Write every figure as JSON.")
  private @Nullable Path json;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description =
          "Where the report goes. Default: beside the JSON file, else sluice-simulate.html.")
  private @Nullable Path html;

  @Override
  public Integer call() throws IOException {
    List<PolicyChoice> choices = PolicyChoice.parseAll(policies);
    double share = nonvolatileShare();
    List<CacheSize> sizes =
        cacheBytes.stream().sorted().map(bytes -> CacheSize.of(bytes, share)).distinct().toList();
    if (choices.isEmpty() || sizes.isEmpty()) {
      throw new IllegalArgumentException("--policy and --cache each need at least one value");
    }
    Path page = html != null ? html : OutputFiles.pageBeside(json, "sluice-simulate.html");
    for (Path output : json == null ? List.of(page) : List.of(json, page)) {
      trace.requireOtherThan(output);
      OutputFiles.prepare(output);
    }
    SimulationReport report = simulate(choices, sizes);
    PrintWriter out = spec.commandLine().getOut();
    out.printf("%s%n%n%s%n%s%n", report.summary(), report.table(), report.legend());
    report.html().write(page);
    if (json != null) {
      Json.write(json, report);
    }
    out.println("Report: " + page);
    out.flush();
    return 0;
  }

  private SimulationReport simulate(List<PolicyChoice> choices, List<CacheSize> sizes)
      throws IOException {
    try (Trace requests = trace.open()) {
      List<Row> rows = Simulation.run(requests, choices, sizes);
      return new SimulationReport(
          trace.name(),
          requests.format(),
          requests.devices(),
          DeviceModel.DISK,
          DeviceModel.FLASH,
          rows);
    } catch (OutOfMemoryError e) {
      throw new IOException(
          "out of memory: name fewer policies or sizes, leave out min and hybrid-min, or give the JVM"
              + " more, as with JAVA_OPTS=-Xmx16g");
    }
  }

  private double nonvolatileShare() {
    String number = nonvolatilePercent.replaceFirst("%$", "");
    double percent = number.matches("\\d+(\\.\\d+)?") ? Double.parseDouble(number) : 0;
    // A bare 0.5 more likely means half than a two-hundredth.
    if (percent <= 0 || percent > 100 || percent < 1 && number.equals(nonvolatilePercent)) {
      throw new IllegalArgumentException(
          "--nonvolatile is a percentage above 0 and up to 100, such as 25 or 0.5%; not '"
              + nonvolatilePercent
              + "'");
    }
    return percent / 100;
  }
}
