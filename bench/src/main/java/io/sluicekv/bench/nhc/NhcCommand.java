package io.sluicekv.bench.nhc;

import io.sluicekv.bench.emulate.Hierarchy;
import io.sluicekv.bench.support.OutputFiles;
import io.sluicekv.bench.support.ScratchFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code sluice bench nhc}. */
@Command(
    name = "nhc",
    description = "Compare classic with non-hierarchical caching, on emulated devices.",
    footer = "%nThe default run takes about four minutes.",
    sortOptions = false,
    mixinStandardHelpOptions = true)
public final class NhcCommand implements Callable<Integer> {
  private static final double DEFAULT_SECONDS = 1.2;
  private static final int OPERATIONS_PER_PHASE = 40_000;

  enum Experiment {
    HIERARCHIES,
    HIT_RATE,
    TARGETS,
    WRITE_POLICIES,
    LOAD_STEP,
    SHIFT,
    REAL_DEVICES,
    SPLIT;

    @Override
    public String toString() {
      return Findings.label(this);
    }
  }

  @Spec private CommandSpec spec;

  @Option(
      names = "--experiments",
      paramLabel = "NAME",
      split = ",",
      description = "Which to run (default: all): ${COMPLETION-CANDIDATES}.")
  private List<Experiment> experiments = List.of(Experiment.values());

  @Option(
      names = "--hierarchies",
      paramLabel = "PAIR",
      split = ",",
      description =
          "Pairs of devices (default: all): ${COMPLETION-CANDIDATES}. An experiment on one pair takes the first, unless its usual one is listed.")
  private List<Hierarchy> hierarchies = List.of(Hierarchy.values());

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description =
          "How long each steady figure is measured (default: ${DEFAULT-VALUE}); all else scales with it.")
  private double seconds = DEFAULT_SECONDS;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where to keep the data, about 700 MiB (default: the temporary folder).")
  private @Nullable Path dir;

  @Option(names = "--json", paramLabel = "FILE", description = "Also write the results as JSON.")
  private @Nullable Path json;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Where the report goes. Default: beside the JSON file, else sluice-nhc.html.")
  private @Nullable Path html;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (!(seconds >= 0.05 && seconds <= 600)) {
      throw new ParameterException(
          spec.commandLine(), "--seconds must be from 0.05 to 600, not " + seconds);
    }
    if (hierarchies.isEmpty() || experiments.isEmpty()) {
      throw new ParameterException(
          spec.commandLine(), "--hierarchies and --experiments each need a name");
    }
    OutputFiles.prepare(json);
    Path page = html != null ? html : OutputFiles.pageBeside(json, "sluice-nhc.html");
    OutputFiles.prepare(page);
    Findings findings = new Findings(spec.commandLine().getOut());
    try (ScratchFolder scratch = ScratchFolder.in(dir)) {
      Rig rig = new Rig(scratch.path(), seconds);
      rig.warmUp(hierarchies.get(0));
      for (Experiment experiment : EnumSet.copyOf(experiments)) {
        run(experiment, rig, scratch.path().resolve(experiment.toString()), findings);
      }
    }
    findings.write(json, page);
    return 0;
  }

  private Hierarchy preferring(Hierarchy usual) {
    return hierarchies.contains(usual) ? usual : hierarchies.get(0);
  }

  private void run(Experiment experiment, Rig rig, Path folder, Findings findings)
      throws InterruptedException {

    SteadyLoads steady = new SteadyLoads(rig, hierarchies, findings);
    ChangingLoads changing = new ChangingLoads(rig, seconds, findings);
    switch (experiment) {
      case HIERARCHIES -> steady.byHierarchy();
      case HIT_RATE -> steady.byHitRate();
      case TARGETS -> steady.byTarget(preferring(Hierarchy.OPTANE_FLASH));
      case WRITE_POLICIES -> steady.byWritePolicy(preferring(Hierarchy.NVM_OPTANE));
      case LOAD_STEP -> changing.loadStep(preferring(Hierarchy.OPTANE_FLASH));
      // On this pair the paper's algorithm gains too, so both have a height to get back to.
      case SHIFT -> changing.shift(preferring(Hierarchy.RATIO_50_25));
      case REAL_DEVICES -> new RealDevices(folder, seconds, findings).run();
      case SPLIT ->
          new MovingSplit(
                  folder, (int) (OPERATIONS_PER_PHASE * seconds / DEFAULT_SECONDS), findings)
              .run();
    }
  }
}
