package io.sluicekv.bench.compare;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sluicekv.bench.compare.TrialResult.Phase;
import io.sluicekv.bench.engine.EngineKind;
import io.sluicekv.bench.support.Machine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a comparison, as {@code --json} writes it.
 *
 * @param pacedRate the writes a second that the paced workload asked for, if it ran
 * @param trials every JVM's own figures, in the order in which they ran
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
record Report(
    Machine machine,
    Plan plan,
    @Nullable Double pacedRate,
    List<Row> rows,
    List<Opening> openings,
    List<TrialResult> trials) {

  /**
   * One engine on one workload, over all runs. Only Sluice's rows have ratios, of median speeds.
   *
   * @param ratioToRocksDb against the better of RocksDB and BlobDB
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Row(
      Workload workload,
      int threads,
      EngineKind engine,
      Map<Metric, Double> median,
      double minOpsPerSecond,
      double maxOpsPerSecond,
      @Nullable Double ratioToRocksDb,
      @Nullable Double ratioToLmdb) {

    double opsPerSecond() {
      return Objects.requireNonNull(median.get(Metric.OPS_PER_SECOND));
    }
  }

  /** One engine's median times to open. */
  record Opening(EngineKind engine, double openEmptyNanos, double reopenNanos) {}

  static Report of(Machine machine, Plan plan, @Nullable Double rate, List<TrialResult> trials) {
    List<EngineKind> engines =
        trials.stream().map(TrialResult::engine).distinct().sorted().toList();
    List<Row> rows = new ArrayList<>();
    for (Workload workload : plan.workloads()) {
      List<Integer> counts = plan.threads();
      for (int threads : workload == Workload.LOAD ? counts.subList(0, 1) : counts) {
        List<Row> rivals = engines.stream().map(e -> row(workload, threads, e, trials)).toList();
        rivals.forEach(row -> rows.add(withRatios(row, rivals)));
      }
    }
    List<Opening> openings = engines.stream().map(engine -> opening(engine, trials)).toList();
    return new Report(machine, plan, rate, rows, openings, trials);
  }

  private static Row row(
      Workload workload, int threads, EngineKind engine, List<TrialResult> trials) {
    List<Map<Metric, Double>> runs =
        trials.stream()
            .filter(trial -> trial.engine() == engine)
            .flatMap(trial -> trial.phases().stream())
            .filter(phase -> phase.workload() == workload && phase.threads() == threads)
            .map(Phase::figures)
            .toList();
    Map<Metric, Double> medians = new EnumMap<>(Metric.class);
    Arrays.stream(Metric.values())
        .filter(metric -> values(runs, metric).findAny().isPresent())
        .forEach(metric -> medians.put(metric, median(values(runs, metric))));
    var speeds = values(runs, Metric.OPS_PER_SECOND).summaryStatistics();
    return new Row(
        workload, threads, engine, medians, speeds.getMin(), speeds.getMax(), null, null);
  }

  private static Row withRatios(Row row, List<Row> rivals) {
    // At a set rate every engine that keeps up has the same speed.
    if (row.engine() != EngineKind.SLUICE || row.workload() == Workload.PACED) {
      return row;
    }
    return new Row(
        row.workload(),
        row.threads(),
        row.engine(),
        row.median(),
        row.minOpsPerSecond(),
        row.maxOpsPerSecond(),
        ratio(row, rivals, EngineKind::isRocksDb),
        ratio(row, rivals, EngineKind.LMDB::equals));
  }

  private static @Nullable Double ratio(Row row, List<Row> rivals, Predicate<EngineKind> among) {
    return rivals.stream()
        .filter(rival -> among.test(rival.engine()))
        .map(Row::opsPerSecond)
        .max(Double::compare)
        .map(best -> row.opsPerSecond() / best)
        .orElse(null);
  }

  private static Opening opening(EngineKind engine, List<TrialResult> trials) {
    List<TrialResult> own = trials.stream().filter(trial -> trial.engine() == engine).toList();
    return new Opening(
        engine,
        median(own.stream().mapToDouble(TrialResult::openEmptyNanos)),
        median(own.stream().mapToDouble(TrialResult::reopenNanos)));
  }

  private static DoubleStream values(List<Map<Metric, Double>> runs, Metric metric) {
    return runs.stream().map(run -> run.get(metric)).filter(Objects::nonNull).mapToDouble(v -> v);
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
