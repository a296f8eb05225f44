package io.sluicekv.bench.emulate;

/** The speed of a device. The constants are Table 1 of the Orthus paper. */
public record DeviceProfile(
    String name, long latencyNanos, double readBytesPerSecond, double writeBytesPerSecond) {
  public static final DeviceProfile DRAM = new DeviceProfile("DRAM", 80, 15e9, 15e9);
  public static final DeviceProfile NVM = new DeviceProfile("NVM", 300, 6.8e9, 2.3e9);
  public static final DeviceProfile OPTANE = new DeviceProfile("Optane", 10_000, 2.5e9, 2.3e9);
  public static final DeviceProfile FLASH = new DeviceProfile("Flash", 80_000, 3e9, 2e9);

  /** A device of which the paper gives only the bandwidth; its latency is that of moving 8 KiB. */
  static DeviceProfile ofMegabytesPerSecond(int megabytes) {
    double rate = megabytes * 1e6;
    return new DeviceProfile(megabytes + " MB/s", Math.round(8192 / rate * 1e9), rate, rate);
  }

  /** Returns this device with time stretched by {@code factor}. */
  public DeviceProfile slowedBy(double factor) {
    return new DeviceProfile(
        name,
        Math.round(latencyNanos * factor),
        readBytesPerSecond / factor,
        writeBytesPerSecond / factor);
  }

  /** Returns the most reads of this size that the device serves in a second. */
  public double readsPerSecond(double bytes) {
    return readBytesPerSecond / bytes;
  }

  /** Returns how many reads of this size must be under way to keep the device busy. */
  public double readsToSaturate(double bytes) {
    return 1 + latencyNanos / 1e9 * readsPerSecond(bytes);
  }
}
