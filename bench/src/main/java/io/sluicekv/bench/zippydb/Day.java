package io.sluicekv.bench.zippydb;

import io.sluicekv.bench.workload.Demand;
import io.sluicekv.bench.workload.ZippyModel;
import java.time.Duration;

/**
 * The model's time against the clock's. It starts at dawn, with the load at its mean and rising.
 *
 * @param speedUp the seconds of the model that pass in one second
 * @param rateScale multiplies the published rate, which the speed-up leaves as it is
 */
public record Day(ZippyModel model, int days, double speedUp, double rateScale) {
  private static final double SECONDS_PER_DAY = 86_400;
  private static final int INTERVALS_PER_DAY = 48;

  Duration duration() {
    return Duration.ofNanos(Math.round(days * SECONDS_PER_DAY / speedUp * 1e9));
  }

  int intervals() {
    return days * INTERVALS_PER_DAY;
  }

  /** Returns the model's time in the middle of an interval. */
  double modelSeconds(int interval) {
    return (interval + 0.5) * SECONDS_PER_DAY / INTERVALS_PER_DAY;
  }

  /** Returns the active threads of Orthus's variant, or the rate of the published model. */
  double load(double modelSeconds) {
    return model == ZippyModel.ORTHUS
        ? ZippyModel.activeThreads(modelSeconds)
        : ZippyModel.rate(modelSeconds) * rateScale;
  }

  Demand demand() {
    return model == ZippyModel.ORTHUS
        ? Demand.fromThreads(second -> (int) load(second * speedUp), duration().toNanos())
        : Demand.atRate(second -> load(second * speedUp));
  }
}
