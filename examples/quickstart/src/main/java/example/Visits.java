package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.Store;
import io.sluicekv.core.Sluice;
import java.nio.file.Path;

/** Counts how often it has been run, in the store whose folder is its argument. */
public final class Visits {
  private Visits() {}

  public static void main(String[] args) {
    byte[] key = "visits".getBytes(UTF_8);
    try (Store store = Sluice.open(Path.of(args.length > 0 ? args[0] : "visits"))) {
      byte[] before = store.get(key);
      int visits = before == null ? 1 : Integer.parseInt(new String(before, UTF_8)) + 1;
      store.put(key, String.valueOf(visits).getBytes(UTF_8));
      System.out.println("Visit " + visits);
    }
  }
}
