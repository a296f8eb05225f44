package io.sluicekv.cli;

import io.sluicekv.Keyspace;
import io.sluicekv.Store;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that chooses a keyspace. The empty name stands for the default one. */
final class KeyspaceOption {
  private static final int MOST_NAMES_SHOWN = 10;

  @Option(
      names = {"-k", "--keyspace"},
      paramLabel = "NAME",
      description = "Work on this named keyspace.")
  private @Nullable String name;

  boolean isGiven() {
    return name != null;
  }

  Keyspace findOrCreate(Store store) {
    return name == null || name.isEmpty() ? store : store.keyspace(name);
  }

  Keyspace find(Store store) {
    if (name == null || name.isEmpty()) {
      return store;
    }
    return store.findKeyspace(name).orElseThrow(() -> unknown(store.keyspaces()));
  }

  private CommandFailure unknown(List<String> names) {
    String advice;
    if (names.isEmpty()) {
      advice = "the store has only the default one, so leave out --keyspace";
    } else if (names.size() > MOST_NAMES_SHOWN) {
      advice = "'sluice stats' lists them";
    } else {
      advice = "choose from " + String.join(", ", names);
    }
    return CommandFailure.badInput("there is no keyspace named '" + name + "'; " + advice);
  }
}
