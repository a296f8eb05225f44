package io.sluicekv.bench.workload;

/** One request of a workload. Shared by all threads. */
@FunctionalInterface
public interface Operation {
  /**
   * Makes the request.
   *
   * @param number counts from 0 over all threads of a run, each number used once
   */
  void run(Session session, long number);
}
