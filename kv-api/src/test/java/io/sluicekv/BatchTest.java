package io.sluicekv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.internal.Arguments;
import io.sluicekv.internal.Change;
import io.sluicekv.internal.Change.Kind;
import io.sluicekv.internal.ChangeList;
import java.time.Duration;
import java.time.Instant;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class BatchTest {
  private final byte[] key = {1, 2};
  private final byte[] value = {3, 4, 5};
  private final Batch batch = new Batch();

  @Test
  void changesKeepTheirOrderAndAreCounted() {
    batch.put(key, value).delete(key).deleteRange(KeyRange.all());

    assertThat(ChangeList.of(batch).changes())
        .extracting(Change::kind)
        .containsExactly(Kind.PUT, Kind.DELETE, Kind.DELETE_RANGE);
    assertThat(batch.size()).isEqualTo(3);
    assertThat(batch.sizeBytes()).isEqualTo(7);

    batch.clear();
    assertThat(batch.size()).isZero();
    assertThat(batch.sizeBytes()).isZero();
  }

  @Test
  void argumentsAreCopied() {
    batch.put(key, value);
    key[0] = value[0] = 9;

    Change put = ChangeList.of(batch).changes().get(0);
    assertThat(put.key()).containsExactly(1, 2);
    assertThat(put.value()).containsExactly(3, 4, 5);
  }

  @Test
  void aBadChangeIsRefusedAndNotAdded() {
    assertRefused(() -> batch.put(null, value), "key must not be null");
    assertRefused(() -> batch.put(key, null), "value must not be null");
    assertRefused(() -> batch.put(key, value, (Instant) null), "expiresAt");
    assertRefused(() -> batch.put(key, value, Duration.ZERO), "must be positive");
    assertRefused(() -> batch.delete(new byte[Limits.MAX_KEY_BYTES + 1]), "64 KiB");
    assertRefused(() -> batch.deleteRange(null), "range");
    assertRefused(() -> batch.in(null), "keyspace");

    assertThat(batch.size()).isZero();
  }

  @Test
  void aFullBatchRefusesMoreAndKeepsWhatItHas() {
    for (int i = 0; i < Limits.MAX_BATCH_CHANGES; i++) {
      batch.delete(key);
    }

    assertRefused(() -> batch.delete(key), "at most 1000000 changes");
    assertRefused(() -> Arguments.batchSize(1, Limits.MAX_BATCH_BYTES + 1L), "512 MiB");
    assertThat(batch.size()).isEqualTo(Limits.MAX_BATCH_CHANGES);
  }

  private static void assertRefused(ThrowingCallable call, String cause) {
    assertThatThrownBy(call)
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining(cause);
  }
}
