package io.sluicekv.bench.support;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes durations such as {@code 250ms} and {@code 5m}. A bare number is seconds. */
public final class Durations implements ITypeConverter<Duration> {
  private static final Pattern DURATION = Pattern.compile("(\\d+(?:\\.\\d+)?) ?([a-z]*)");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "us", ChronoUnit.MICROS,
          "ms", ChronoUnit.MILLIS,
          "", ChronoUnit.SECONDS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS,
          "d", ChronoUnit.DAYS);

  @Override
  public Duration convert(String text) {
    Matcher duration = DURATION.matcher(text);
    ChronoUnit unit = duration.matches() ? UNITS.get(duration.group(2)) : null;
    if (unit == null) {
      throw new TypeConversionException(
          "'" + text + "' is not a duration; write it like 250ms, 10s, 5m, 2h or 1d");
    }
    try {
      BigDecimal unitNanos = BigDecimal.valueOf(unit.getDuration().toNanos());
      return Duration.ofNanos(
          new BigDecimal(duration.group(1)).multiply(unitNanos).toBigInteger().longValueExact());
    } catch (ArithmeticException e) {
      throw new TypeConversionException("'" + text + "' is too long a duration");
    }
  }

  /** Returns a time in ASCII with the unit that suits it, such as {@code 12.3 us}. */
  public static String format(double nanos) {
    String[] units = {"us", "ms", "s"};
    double amount = nanos / 1000;
    int unit = 0;
    while (amount >= 1000 && unit < units.length - 1) {
      amount /= 1000;
      unit++;
    }
    return String.format(Locale.ROOT, amount >= 100 ? "%.0f %s" : "%.1f %s", amount, units[unit]);
  }
}
