package io.sluicekv.bench.simulate;

import io.sluicekv.bench.trace.Request;
import io.sluicekv.bench.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinTask;

/** Runs policies at several sizes over one pass of a trace. */
final class Simulation {
  /** Long enough for each policy to have the processor's cache to itself for a while. */
  private static final int BATCH_REQUESTS = 1 << 14;

  private record Run(PolicyChoice choice, CacheSize size, Tally tally, Policy policy) {
    void serve(List<Request> requests) {
      for (Request request : requests) {
        policy.advanceTo(request.seconds());
        for (int i = 0; i < request.pages(); i++) {
          tally.refer(policy, request.firstPage() + i, request.write());
        }
        tally.endRequest();
      }
    }
  }

  private Simulation() {}

  /** Returns a row for each size and, within it, each policy. */
  static List<Row> run(Trace trace, List<PolicyChoice> policies, List<CacheSize> sizes) {
    Future future = new Future();
    List<Run> runs = new ArrayList<>();
    for (CacheSize asked : sizes) {
      for (PolicyChoice choice : policies) {
        CacheSize size = choice.kind().media(asked);
        Tally tally = new Tally();
        runs.add(new Run(choice, size, tally, choice.create(size, tally, future)));
      }
    }
    List<Run> offline = runs.stream().filter(run -> run.choice.kind().looksAhead()).toList();
    List<Run> online = runs.stream().filter(run -> !run.choice.kind().looksAhead()).toList();
    List<Request> batch = nextBatch(trace);
    while (!batch.isEmpty()) {
      List<Request> served = batch;
      ForkJoinTask<?> serving =
          ForkJoinTask.adapt(() -> online.parallelStream().forEach(run -> run.serve(served)))
              .fork();
      try {
        if (!offline.isEmpty()) {
          served.forEach(future::add);
        }
        batch = served.size() < BATCH_REQUESTS ? List.of() : nextBatch(trace);
      } finally {
        serving.join();
      }
    }
    offline.parallelStream().forEach(run -> run.serve(future.requests()));
    return runs.stream().map(run -> Row.of(run.choice.name(), run.size, run.tally)).toList();
  }

  private static List<Request> nextBatch(Trace trace) {
    List<Request> batch = new ArrayList<>(BATCH_REQUESTS);
    for (Request request; batch.size() < BATCH_REQUESTS && (request = trace.next()) != null; ) {
      batch.add(request);
    }
    return batch;
  }
}
