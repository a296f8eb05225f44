package io.sluicekv.tier.nhc;

/** Sets the two admit values from what it is shown. One thread at a time drives it. */
interface Policy {
  /** After a pause this long, what was learnt about the load no longer holds. */
  long IDLE_NANOS = 1_000_000_000;

  /** Classic caching: every hit goes to the cache, and every miss enters it. */
  Policy CLASSIC = interval -> Routing.CLASSIC;

  /**
   * How reads are routed until the next step.
   *
   * @param probe whether one hit should go to the capacity device, to learn its latency
   */
  record Routing(boolean dataAdmit, double loadAdmit, boolean probe) {
    static final Routing CLASSIC = new Routing(true, 1, false);
  }

  Routing step(Interval interval);

  /** Returns how many timed reads an interval should have. */
  default int samplesWanted() {
    return 1;
  }
}
