package io.sluicekv.bench.support;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes sizes such as {@code 100}, {@code 16KiB} and {@code 1.5GiB}. */
public final class Sizes implements ITypeConverter<Long> {
  private static final Pattern SIZE =
      Pattern.compile("(\\d+(?:\\.\\d+)?) ?(?:B|([KMGT])(?:iB)?)?", Pattern.CASE_INSENSITIVE);
  private static final String PREFIXES = "KMGT";

  @Override
  public Long convert(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      throw new TypeConversionException(
          "'" + text + "' is not a size; write it like 100, 16KiB, 256MiB or 1.5GiB");
    }
    String prefix = size.group(2);
    int power = prefix == null ? 0 : PREFIXES.indexOf(prefix.toUpperCase(Locale.ROOT)) + 1;
    try {
      BigDecimal unit = BigDecimal.valueOf(1L << (10 * power));
      return new BigDecimal(size.group(1)).multiply(unit).toBigInteger().longValueExact();
    } catch (ArithmeticException e) {
      throw new TypeConversionException("'" + text + "' is too large a size");
    }
  }

  /** Returns {@code bytes} in the largest unit that it fills, such as {@code 1.5 GiB}. */
  public static String format(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = Math.min((63 - Long.numberOfLeadingZeros(bytes)) / 10, PREFIXES.length());
    double units = (double) bytes / (1L << (10 * power));
    String pattern = units >= 100 || units == Math.rint(units) ? "%.0f %siB" : "%.1f %siB";
    return String.format(Locale.ROOT, pattern, units, PREFIXES.charAt(power - 1));
  }
}
