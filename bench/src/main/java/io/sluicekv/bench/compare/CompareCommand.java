package io.sluicekv.bench.compare;

import static io.sluicekv.bench.support.Usage.require;

import io.sluicekv.bench.engine.EngineKind;
import io.sluicekv.bench.engine.EngineSettings;
import io.sluicekv.bench.support.ChildJvm;
import io.sluicekv.bench.support.Json;
import io.sluicekv.bench.support.Machine;
import io.sluicekv.bench.support.OutputFiles;
import io.sluicekv.bench.support.ScratchFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sluice bench compare}. */
@Command(
    name = "compare",
    description = "Compare Sluice with RocksDB, BlobDB and LMDB, each in a fresh JVM.",
    mixinStandardHelpOptions = true,
    abbreviateSynopsis = true,
    sortOptions = false)
public final class CompareCommand implements Callable<Integer> {
  private static final double LONGEST_CALIBRATION_SECONDS = 30;

  @Spec private CommandSpec spec;

  @Option(
      names = "--engines",
      split = ",",
      paramLabel = "NAME",
      defaultValue = "sluice,rocksdb,blobdb",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: sluice,rocksdb,blobdb.")
  private List<EngineKind> engines;

  @Mixin private PlanOptions planOptions = new PlanOptions();

  @Option(names = "--runs", paramLabel = "N", description = "Runs of each engine. Default: 3.")
  private int runs = 3;

  @Option(
      names = "--rate",
      paramLabel = "OPS",
      description = "Writes a second in 'paced'. Default: half of rocksdb's, measured first.")
  private @Nullable Double rate;

  @Option(
      names = "--jvm-arg",
      paramLabel = "ARG",
      description = "An argument for the measuring JVMs, as in --jvm-arg=-Xmx128m. Repeatable.")
  private List<String> jvmArguments = new ArrayList<>();

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where to make scratch folders. Default: the temporary folder.")
  private @Nullable Path home;

  @Option(names = "--json", paramLabel = "FILE", description = "Also write all figures here.")
  private @Nullable Path json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Plan plan = planOptions.plan();
    validate(plan);
    OutputFiles.prepare(json);
    Machine machine = Machine.at(home);
    if (rate == null && plan.workloads().contains(Workload.PACED)) {
      rate = topRateOfRocksDb(plan) / 2;
    }
    Report report = Report.of(machine, plan, rate, runAll(plan));
    spec.commandLine().getOut().append(ReportText.of(report)).flush();
    if (json != null) {
      Json.write(json, report);
    }
    return 0;
  }

  private void validate(Plan plan) {
    require(!engines.isEmpty(), "--engines needs a value");
    require(runs >= 1, "--runs must be at least 1");
    require(rate == null || (rate >= 1 && rate <= 1e9), "--rate must be from 1 to 1000000000");
    require(
        rate == null || plan.workloads().contains(Workload.PACED),
        "--rate needs the workload paced");
    EngineSettings settings =
        plan.settings(planOptions.fastTierHome(), planOptions.backupLogHomes());
    engines.forEach(engine -> engine.checkSupports(settings));
  }

  private List<TrialResult> runAll(Plan plan) throws IOException, InterruptedException {
    List<Workload> ycsb = new ArrayList<>(plan.workloads());
    List<Workload> zippy = ycsb.remove(Workload.ZIPPYDB) ? List.of(Workload.ZIPPYDB) : List.of();
    List<EngineKind> order = new ArrayList<>(engines.stream().distinct().toList());
    List<TrialResult> results = new ArrayList<>();
    for (int run = 1; run <= runs; run++) {
      for (List<Workload> sharingAStore : List.of(ycsb, zippy)) {
        for (EngineKind engine : sharingAStore.isEmpty() ? List.<EngineKind>of() : order) {
          progress().println("run " + run + " of " + runs + ": " + engine);
          results.add(runTrial(engine, plan, sharingAStore, run));
        }
      }
      Collections.rotate(order, -1);
    }
    return results;
  }

  private double topRateOfRocksDb(Plan plan) throws IOException, InterruptedException {
    progress().println("finding rocksdb's top rate of overwrites");
    Plan brief = plan.shortenedTo(LONGEST_CALIBRATION_SECONDS);
    return runTrial(EngineKind.ROCKSDB, brief, List.of(Workload.OVERWRITE), 0).phases().stream()
        .mapToDouble(phase -> phase.figures().getOrDefault(Metric.OPS_PER_SECOND, 0.0))
        .max()
        .orElseThrow();
  }

  private TrialResult runTrial(EngineKind engine, Plan plan, List<Workload> workloads, int run)
      throws IOException, InterruptedException {
    List<String> jvm = new ArrayList<>(engine.jvmArguments());
    jvm.add(ChildJvm.heapFor(plan.memoryBytes()));
    jvm.addAll(jvmArguments);
    try (ScratchFolder scratch = ScratchFolder.in(home)) {
      Path tierHome = planOptions.fastTierHome();
      String tier = tierHome == null ? null : scratch.annex(tierHome).toString();
      List<String> backupLogs = new ArrayList<>();
      for (Path logHome : planOptions.backupLogHomes()) {
        backupLogs.add(scratch.annex(logHome).toString());
      }
      double pacedRate = Objects.requireNonNullElse(rate, 0.0);
      Trial trial = new Trial(engine, plan, workloads, pacedRate, run, tier, backupLogs);
      return ChildJvm.run(trial, TrialResult.class, jvm, scratch, progress());
    }
  }

  private PrintWriter progress() {
    return spec.commandLine().getErr();
  }
}
