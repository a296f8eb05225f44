package io.sluicekv.bench.support;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;

/** The hardware and software that a figure was measured on. */
public record Machine(int cores, long memoryBytes, String system, String fileSystem, String java) {
  /** Describes this machine, with the file system that holds {@code folder}. */
  public static Machine at(Path folder) throws IOException {
    return new Machine(
        Runtime.getRuntime().availableProcessors(),
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize(),
        System.getProperty("os.name") + " " + System.getProperty("os.arch"),
        Files.getFileStore(folder).type(),
        System.getProperty("java.version"));
  }

  @Override
  public String toString() {
    return "%s cores, %s, %s, %s, Java %s"
        .formatted(cores, Sizes.format(memoryBytes), system, fileSystem, java);
  }
}
