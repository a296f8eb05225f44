package io.sluicekv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class KeyRangeTest {
  @Provide
  Arbitrary<byte[]> keys() {
    return Arbitraries.of((byte) 0, (byte) 0x7f, (byte) 0x80, (byte) 0xff)
        .array(byte[].class)
        .ofMaxSize(3);
  }

  @Property(seed = "1", tries = 2000)
  void aPrefixHoldsExactlyTheKeysThatBeginWithIt(
      @ForAll("keys") byte[] prefix, @ForAll("keys") byte[] key) {
    boolean begins =
        key.length >= prefix.length && Arrays.equals(Arrays.copyOf(key, prefix.length), prefix);

    assertThat(KeyRange.prefix(prefix).contains(key)).isEqualTo(begins);
  }

  @Test
  void theStartIsIncludedAndTheEndIsNotInUnsignedOrder() {
    byte[] low = {0x7f};
    byte[] high = {(byte) 0x80};

    assertThat(KeyRange.between(low, high).contains(low)).isTrue();
    assertThat(KeyRange.between(low, high).contains(high)).isFalse();
    assertThat(KeyRange.between(low, low).contains(low)).isFalse();
    assertThat(KeyRange.from(low).contains(high)).isTrue();
    assertThat(KeyRange.before(high).contains(new byte[0])).isTrue();
  }

  @Test
  void aRangeSharesNoArrayWithItsCaller() {
    byte[] start = {1};
    byte[] end = {2};
    KeyRange range = KeyRange.between(start, end);

    start[0] = end[0] = range.start()[0] = range.end()[0] = 9;

    KeyRange same = KeyRange.prefix(new byte[] {1});
    assertThat(range).isEqualTo(same).hasSameHashCodeAs(same).hasToString("[01, 02)");
  }

  @Test
  void badBoundsAreRefused() {
    assertThatThrownBy(() -> KeyRange.between(new byte[] {2}, new byte[] {1}))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("after its end");
    assertThatThrownBy(() -> KeyRange.prefix(null)).isInstanceOf(InvalidArgumentException.class);
    assertThatThrownBy(() -> KeyRange.from(new byte[Limits.MAX_KEY_BYTES + 2]))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("64 KiB");
  }
}
