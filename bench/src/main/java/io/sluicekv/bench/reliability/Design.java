package io.sluicekv.bench.reliability;

/** The four write caches that the paper compares. Failures are independent and exponential. */
enum Design {
  SINGLE_NVRAM("single-nvram"),
  DUAL_NVRAM("dual-nvram"),
  RAPID_DRAM("rapid-dram"),
  RAPID_NVRAM("rapid-nvram");

  final String label;

  Design(String label) {
    this.label = label;
  }

  double meanHoursToDataLoss(Assumptions given, long writeCacheBytes) {
    double modules = Math.ceil((double) writeCacheBytes / given.moduleBytes);
    double nvramRate = modules / given.nvramMttfHours;
    double bufferRate = given.bufferModules / given.nvramMttfHours;
    double diskRate = 1 / given.diskMttfHours;
    double buffered = Math.min(1, given.bufferModules / modules);
    double lossesPerHour =
        switch (this) {
          case SINGLE_NVRAM -> nvramRate;
          case DUAL_NVRAM -> nvramRate * given.repairHours / given.nvramMttfHours;
          case RAPID_DRAM -> (bufferRate + diskRate) * shareOfTimeWithoutDram(given, modules);
          case RAPID_NVRAM ->
              nvramRate * given.repairHours * (bufferRate * buffered + diskRate * (1 - buffered));
        };
    return 1 / lossesPerHour;
  }

  double costDollars(Assumptions given, long writeCacheBytes) {
    double nvram = writeCacheBytes * given.nvramDollarsPerMib;
    double backup =
        given.bufferBytes * given.nvramDollarsPerMib + given.logBytes * given.diskDollarsPerMib;
    double writeCache =
        switch (this) {
          case SINGLE_NVRAM -> nvram;
          case DUAL_NVRAM -> 2 * nvram;
          case RAPID_DRAM -> writeCacheBytes * given.dramDollarsPerMib + backup;
          case RAPID_NVRAM -> nvram + backup;
        };
    return (writeCache + given.readCacheBytes * given.dramDollarsPerMib) / Assumptions.MIB;
  }

  private static double shareOfTimeWithoutDram(Assumptions given, double modules) {
    double unpoweredRate = given.repairHours / (given.powerMttfHours * given.upsMttfHours);
    return given.repairHours
        * (modules / given.dramMttfHours + 1 / given.hostMttfHours + unpoweredRate);
  }
}
