package io.sluicekv.bench.support;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an enum's constants as users write them: {@code E_AGED} is {@code e-aged}. */
public abstract class Names<E extends Enum<E>> implements ITypeConverter<E> {
  private final E[] constants;

  /** Reads the constants of {@code type}. */
  protected Names(Class<E> type) {
    constants = type.getEnumConstants();
  }

  @Override
  public E convert(String text) {
    List<String> names =
        Arrays.stream(constants)
            .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    int index = names.indexOf(text.toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new TypeConversionException("'" + text + "' is not one of " + String.join(", ", names));
    }
    return constants[index];
  }
}
