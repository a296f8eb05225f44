package io.sluicekv.bench.simulate;

import io.sluicekv.bench.trace.Request;
import java.util.Locale;

/** A device that does one I/O at a time, each a fixed delay plus its transfer. */
record DeviceModel(double delayMillis, int megabytesPerSecond) {
  static final DeviceModel DISK = new DeviceModel(10, 100);
  static final DeviceModel FLASH = new DeviceModel(0.08, 2000);

  double seconds(long ios, long pages) {
    return ios * delayMillis / 1e3
        + pages * (double) Request.PAGE_BYTES / (megabytesPerSecond * 1e6);
  }

  String describe() {
    return String.format(Locale.ROOT, "%s ms an I/O and %d MB/s", delayMillis, megabytesPerSecond);
  }
}
