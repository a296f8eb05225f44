package io.sluicekv.tier.cache;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplacementTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void provenBlocksMakeWayForReturningOnesOnlyIfTheyDoNotReturnToo(boolean provenReturn) {
    Replacement replacement = new Replacement(100);
    for (int slot = 0; slot < 100; slot++) {
      replacement.add(slot, slot < 50);
    }

    for (int round = 0; round < 20; round++) {
      replacement.noteAdmission(true, false);
      replacement.noteAdmission(false, provenReturn);
    }

    assertThat(replacement.isProven(replacement.victim())).isEqualTo(!provenReturn);
  }
}
