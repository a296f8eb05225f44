package io.sluicekv.core.crash;

import static io.sluicekv.core.testing.SteppedStore.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sluicekv.Batch;
import io.sluicekv.ReadOnlyException;
import io.sluicekv.StoreException;
import io.sluicekv.tier.sim.Step;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FailAtEveryStepTest {
  static Stream<Case> cases() {
    return Case.chosen(4);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void losesNothingAndKeepsServingReads(Case given) {
    FailedRun rehearsal = new FailedRun(given, -1);
    rehearsal.run();
    assertThat(rehearsal.steps).isGreaterThan(3);
    IntStream.range(0, rehearsal.steps).parallel().forEach(n -> new FailedRun(given, n).run());
  }

  /** A stage in which one step fails. */
  private static final class FailedRun {
    private final Trial trial;
    private final Stage stage;
    private final int failingStep;
    private int steps;
    private Step failed;
    private boolean handled;

    FailedRun(Case given, int failingStep) {
      this.trial = given.stage().prepare(given.newTrial());
      this.stage = given.stage();
      this.failingStep = failingStep;
    }

    void run() {
      trial.disk.countReads();
      trial.disk.failWhen(this::failsNow);
      trial.callThrough(this::call);
      try {
        stage.act(trial);
        trial.disk.failWhen(step -> false);
        CrashPoints.checkRecovery(trial.after(Crash.POWER_CUT));
        trial.close();
        trial.disk.assertClean();
      } catch (RuntimeException | AssertionError fault) {
        throw new AssertionError("after a failed " + failed + ": " + fault.getMessage(), fault);
      }
    }

    private boolean failsNow(Step step) {
      failed = steps++ == failingStep ? step : failed;
      return failed == step;
    }

    private void call(Runnable call) {
      boolean wasOpen = trial.isOpen();
      StoreException thrown = null;
      try {
        call.run();
      } catch (StoreException e) {
        if (failed == null || handled) {
          throw e;
        }
        thrown = e;
      }
      if (failed != null && !handled) {
        handled = true;
        carryOn(thrown, wasOpen);
      }
    }

    // What a careful user does: look at the store, and reopen it if it takes no more writes.
    private void carryOn(StoreException thrown, boolean wasOpen) {
      if (trial.isOpen()) {
        trial.checkContents();
        CrashPoints.checkRecovery(trial.after(Crash.WORST_POWER_CUT));
        if (wasOpen && failed.kind().isSync() && isOwnFile(failed.path())) {
          assertThat(trial.store().stats().backgroundFailure().orElse("")).contains("cannot sync");
          assertThatThrownBy(() -> trial.store().put(bytes("refused"), new byte[1]))
              .isInstanceOf(ReadOnlyException.class);
          assertThatThrownBy(trial.store()::sync).isInstanceOf(ReadOnlyException.class);
        }
        if (catchThrowable(() -> trial.store().write(new Batch())) != null) {
          assertThatThrownBy(trial::close).isInstanceOf(ReadOnlyException.class);
          trial.open();
        }
      } else if (thrown != null) {
        trial.disk.assertClean();
        trial.open();
      }
    }

    // A checkpoint or a backup fails alone, and so does the clearing away of an old sync log.
    private static boolean isOwnFile(Path path) {
      return (path.startsWith(Layout.STORE) && !path.endsWith("sync-log"))
          || path.toString().contains("/tier");
    }
  }
}
