package io.sluicekv.bench.reliability;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import io.sluicekv.bench.support.Sizes;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The inputs of the model. The defaults are the paper's, with its prices of December 2000. */
@JsonAutoDetect(fieldVisibility = Visibility.ANY)
final class Assumptions {
  static final long MIB = 1 << 20;

  @Option(
      names = "--read-cache",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "DRAM read cache, which only adds cost (default: 64MiB).")
  long readCacheBytes = 64 * MIB;

  @Option(
      names = "--module",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "Part of the write cache that fails as one (default: 1MiB).")
  long moduleBytes = MIB;

  @Option(
      names = "--buffer",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "NVRAM buffer of the backup, for its cost (default: 2MiB).")
  long bufferBytes = 2 * MIB;

  @Option(
      names = "--buffer-modules",
      paramLabel = "N",
      converter = Positive.class,
      description = "Modules that the buffer counts as, for its failures (default: 4).")
  double bufferModules = 4;

  @Option(
      names = "--log",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "Disk space of the backup log (default: 256MiB).")
  long logBytes = 256 * MIB;

  @Option(
      names = "--nvram-mttf",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to failure of an NVRAM module (default: 200000).")
  double nvramMttfHours = 200_000;

  @Option(
      names = "--dram-mttf",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to failure of a DRAM module (default: 200000).")
  double dramMttfHours = 200_000;

  @Option(
      names = "--disk-mttf",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to failure of the log's disk (default: 1000000).")
  double diskMttfHours = 1_000_000;

  @Option(
      names = "--ups-mttf",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to failure of the UPS (default: 200000).")
  double upsMttfHours = 200_000;

  @Option(
      names = "--power-mttf",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to a power failure (default: 4300).")
  double powerMttfHours = 4300;

  @Option(
      names = "--host-mttf",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to any other failure that empties DRAM (default: 720).")
  double hostMttfHours = 720;

  @Option(
      names = "--mttr",
      paramLabel = "HOURS",
      converter = Positive.class,
      description = "Mean time to repair any failure (default: 48).")
  double repairHours = 48;

  @Option(
      names = "--nvram-price",
      paramLabel = "USD",
      converter = Price.class,
      description = "Price of a MiB of NVRAM (default: 55).")
  double nvramDollarsPerMib = 55;

  @Option(
      names = "--dram-price",
      paramLabel = "USD",
      converter = Price.class,
      description = "Price of a MiB of DRAM (default: 0.5).")
  double dramDollarsPerMib = 0.5;

  @Option(
      names = "--disk-price",
      paramLabel = "USD",
      converter = Price.class,
      description = "Price of a MiB of disk (default: 0.005).")
  double diskDollarsPerMib = 0.005;

  // The bounds keep every product and quotient of the model finite.
  private static double within(String text, double least, String wanted) {
    try {
      double value = Double.parseDouble(text);
      if (value >= least && value <= 1e15) {
        return value;
      }
    } catch (NumberFormatException expected) {
      // Reported as a number out of range is.
    }
    throw new TypeConversionException("'" + text + "' is not a number from " + wanted + " to 1e15");
  }

  static final class Positive implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return within(text, 1e-9, "1e-9");
    }
  }

  static final class Price implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return within(text, 0, "0");
    }
  }
}
