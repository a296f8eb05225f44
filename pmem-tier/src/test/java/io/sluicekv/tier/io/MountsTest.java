package io.sluicekv.tier.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Medium;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MountsTest {
  private static final String TABLE =
      """
      /dev/vda / ext4 rw,relatime 0 0
      tmpfs /run tmpfs rw,nosuid 0 0
      /dev/vdb /run/media xfs rw,dax=never 0 0
      /dev/pmem0 /mnt/pmem0 ext4 rw,dax=always 0 0
      /dev/pmem1 /mnt/fast\\040tier xfs rw,dax 0 0
      host /mnt/host virtiofs rw,dax=always 0 0
      /dev/vdc /mnt/covered ext4 rw 0 0
      tmpfs /mnt/covered tmpfs rw 0 0
      malformed
      """;

  @ParameterizedTest
  @CsvSource({
    "/home/store, BLOCK_DEVICE",
    "/run, VOLATILE_MEMORY",
    "/running, BLOCK_DEVICE",
    "/run/media/store, BLOCK_DEVICE",
    "/mnt/pmem0/store, PERSISTENT_MEMORY",
    "/mnt/fast tier/store, PERSISTENT_MEMORY",
    "/mnt/host/store, BLOCK_DEVICE",
    "/mnt/covered/store, VOLATILE_MEMORY"
  })
  void theInnermostAndLatestMountDecides(String path, Medium medium) {
    assertThat(Mounts.mediumOf(path, TABLE)).isEqualTo(medium);
  }
}
