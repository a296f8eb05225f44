package io.sluicekv.core.space;

import io.sluicekv.core.engine.Environment;
import io.sluicekv.core.index.KeyIndex;
import io.sluicekv.core.index.RocksKeyIndex;
import io.sluicekv.tier.io.LocalDisk;
import io.sluicekv.tier.sim.DiskContents;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;

/** Looks at a store from below: at its files, and at the moment before its index changes. */
final class Watched {
  private Watched() {}

  static long bytesIn(Path folder) {
    return DiskContents.files(LocalDisk.INSTANCE, folder).stream()
        .mapToLong(file -> file.toFile().length())
        .sum();
  }

  /** Runs {@code hook} when a commit's records are on disk and no pointer has moved yet. */
  static Environment beforeEachCommit(Runnable hook) {
    return Environment.real()
        .withIndexes(
            (folder, mode, cacheBytes) ->
                watch(KeyIndex.class, RocksKeyIndex.open(folder, mode, cacheBytes), hook));
  }

  private static <T> T watch(Class<T> type, T real, Runnable hook) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("commit")) {
                hook.run();
              }
              try {
                Object result = method.invoke(real, arguments);
                return result instanceof KeyIndex.Update update
                    ? watch(KeyIndex.Update.class, update, hook)
                    : result;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
