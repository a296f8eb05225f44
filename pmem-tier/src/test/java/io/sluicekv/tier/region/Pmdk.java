package io.sluicekv.tier.region;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sluicekv.Backend;

/** The gate for tests that need PMDK. */
public final class Pmdk {
  private Pmdk() {}

  /** Skips a test of the LLPL backend when PMDK is missing, but fails it in CI. */
  public static void assumeAvailableFor(Backend backend) {
    if (backend != Backend.LLPL) {
      return;
    }
    String reason = "PMDK does not load: install libpmemobj1 and libpmempool1";
    if (System.getenv("CI") != null) {
      assertThat(Regions.llplAvailable()).as(reason).isTrue();
    }
    assumeTrue(Regions.llplAvailable(), reason);
  }
}
