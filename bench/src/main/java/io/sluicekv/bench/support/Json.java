package io.sluicekv.bench.support;

import com.fasterxml.jackson.databind.EnumNamingStrategies;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.EnumNaming;
import io.sluicekv.Compression;
import io.sluicekv.Durability;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Records, maps and lists as JSON files. */
public final class Json {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .addMixIn(Durability.class, AsInOptions.class)
          .addMixIn(Compression.class, AsInOptions.class);

  /** Gives the API's enums the lower-case names that they have in an options file. */
  @EnumNaming(EnumNamingStrategies.KebabCaseStrategy.class)
  private enum AsInOptions {}

  private Json() {}

  /** Writes {@code value}, indented, creating the file's folder when it is missing. */
  public static void write(Path file, Object value) throws IOException {
    OutputFiles.prepare(file);
    Files.writeString(
        file, MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value) + "\n");
  }

  /** Reads what {@link #write} wrote. */
  public static <T> T read(Path file, Class<T> type) throws IOException {
    return MAPPER.readValue(file.toFile(), type);
  }
}
