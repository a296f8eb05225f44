package io.sluicekv.bench.compare;

import com.fasterxml.jackson.annotation.JsonProperty;

/** A figure taken of a workload. One that does not apply, or that the system hides, is left out. */
public enum Metric {
  @JsonProperty("opsPerSecond")
  OPS_PER_SECOND,
  @JsonProperty("p50Nanos")
  P50_NANOS,
  @JsonProperty("p99Nanos")
  P99_NANOS,
  @JsonProperty("p999Nanos")
  P999_NANOS,
  /** Only where every request is timed. */
  @JsonProperty("longestPauseNanos")
  LONGEST_PAUSE_NANOS,
  @JsonProperty("userBytesWritten")
  USER_BYTES_WRITTEN,
  @JsonProperty("osBytesWritten")
  OS_BYTES_WRITTEN,
  @JsonProperty("writeAmplification")
  WRITE_AMPLIFICATION,
  @JsonProperty("liveBytes")
  LIVE_BYTES,
  @JsonProperty("peakDiskBytes")
  PEAK_DISK_BYTES,
  @JsonProperty("idleDiskBytes")
  IDLE_DISK_BYTES,
  @JsonProperty("peakAnonymousBytes")
  PEAK_ANONYMOUS_BYTES,
  @JsonProperty("peakMappedBytes")
  PEAK_MAPPED_BYTES
}
