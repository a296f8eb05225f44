package io.sluicekv.bench.ycsb;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Constructor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import site.ycsb.measurements.exporter.MeasurementsExporter;

/** Shows YCSB's report to the {@link Verdict} on its way to the exporter that the user chose. */
public final class WatchedExporter implements MeasurementsExporter {
  private static volatile @Nullable Constructor<? extends MeasurementsExporter> chosen;

  private final MeasurementsExporter target;

  /** Called by YCSB. */
  public WatchedExporter(OutputStream out) throws ReflectiveOperationException {
    target = Objects.requireNonNull(chosen).newInstance(out);
  }

  static void passOnTo(String className) {
    try {
      chosen =
          Class.forName(className)
              .asSubclass(MeasurementsExporter.class)
              .getConstructor(OutputStream.class);
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new IllegalArgumentException("there is no YCSB exporter named " + className, e);
    }
  }

  @Override
  public void write(String metric, String measurement, int value) throws IOException {
    Verdict.OF_PROCESS.measured(metric, measurement, value);
    target.write(metric, measurement, value);
  }

  @Override
  public void write(String metric, String measurement, long value) throws IOException {
    Verdict.OF_PROCESS.measured(metric, measurement, value);
    target.write(metric, measurement, value);
  }

  @Override
  public void write(String metric, String measurement, double value) throws IOException {
    target.write(metric, measurement, value);
  }

  @Override
  public void close() throws IOException {
    target.close();
    Verdict.OF_PROCESS.reported();
  }
}
