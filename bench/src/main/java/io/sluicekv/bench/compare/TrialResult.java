package io.sluicekv.bench.compare;

import io.sluicekv.bench.engine.EngineKind;
import java.util.List;
import java.util.Map;

/**
 * What one engine did in one JVM.
 *
 * @param openEmptyNanos the time to create the store, with loading its classes and libraries
 * @param reopenNanos the time to open it again after the last workload and a close
 */
public record TrialResult(
    EngineKind engine, long openEmptyNanos, long reopenNanos, List<Phase> phases) {
  /** One workload at one thread count. */
  public record Phase(Workload workload, int threads, Map<Metric, Double> figures) {}
}
