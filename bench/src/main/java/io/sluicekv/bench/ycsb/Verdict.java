package io.sluicekv.bench.ycsb;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Whether a YCSB run went well. YCSB itself exits with 0 after failed operations, after a store
 * that would not open and after a mistake in its arguments. Thread-safe.
 */
final class Verdict {
  /** YCSB makes its clients and its exporter by reflection, so they can only meet here. */
  static final Verdict OF_PROCESS = new Verdict();

  private static final String STATUS_PREFIX = "Return=";

  private final Map<String, Long> failures = new TreeMap<>();
  private int clientsStarted;
  private int clientsFinished;
  private boolean reported;

  synchronized void clientStarted() {
    clientsStarted++;
  }

  synchronized void clientFinished() {
    clientsFinished++;
  }

  /** Takes one line of YCSB's report, such as {@code [READ], Return=NOT_FOUND, 12}. */
  synchronized void measured(String operation, String measurement, long count) {
    if (measurement.startsWith(STATUS_PREFIX) && !measurement.equals(STATUS_PREFIX + "OK")) {
      failures.merge(
          operation + " " + measurement.substring(STATUS_PREFIX.length()), count, Long::sum);
    }
  }

  synchronized void reported() {
    reported = true;
  }

  synchronized Optional<String> complaint() {
    if (!failures.isEmpty()) {
      return Optional.of("operations failed: " + failures);
    }
    if (!reported || clientsStarted == 0 || clientsFinished < clientsStarted) {
      return Optional.of("the YCSB client did not run to its end; see above");
    }
    return Optional.empty();
  }

  /** Makes the process exit with 1 if there is a complaint by then, whatever YCSB asks for. */
  void decideExitStatus() {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> complaint().ifPresent(Verdict::fail)));
  }

  private static void fail(String complaint) {
    System.out.flush();
    System.err.println("sluice: " + complaint);
    Runtime.getRuntime().halt(1);
  }
}
