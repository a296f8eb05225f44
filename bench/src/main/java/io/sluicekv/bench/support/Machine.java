package io.sluicekv.bench.support;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The hardware and software that a figure was measured on. */
public record Machine(int cores, long memoryBytes, String system, String fileSystem, String java) {
  /** Describes this machine, with the file system that a {@link ScratchFolder} would be on. */
  public static Machine at(@Nullable Path home) throws IOException {
    String fileSystem;
    try (ScratchFolder scratch = ScratchFolder.in(home)) {
      fileSystem = Files.getFileStore(scratch.path()).type();
    }
    return new Machine(
        Runtime.getRuntime().availableProcessors(),
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize(),
        System.getProperty("os.name") + " " + System.getProperty("os.arch"),
        fileSystem,
        System.getProperty("java.version"));
  }

  @Override
  public String toString() {
    return "%s cores, %s, %s, %s, Java %s"
        .formatted(cores, Sizes.format(memoryBytes), system, fileSystem, java);
  }
}
