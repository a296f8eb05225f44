package io.sluicekv.bench.workload;

import io.sluicekv.bench.engine.Engine;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** An engine in memory that counts its requests; tests override it to make it misbehave. */
class MapEngine implements Engine {
  final NavigableMap<byte[], byte[]> entries = new TreeMap<>(Arrays::compareUnsigned);
  int gets;
  int puts;
  int scans;

  @Override
  public synchronized byte[] get(byte[] key) {
    gets++;
    return entries.get(key);
  }

  @Override
  public synchronized void put(byte[] key, byte[] value) {
    puts++;
    entries.put(key.clone(), value.clone());
  }

  @Override
  public synchronized void delete(byte[] key) {
    entries.remove(key);
  }

  @Override
  public synchronized int scan(byte[] start, int limit, BiConsumer<byte[], byte[]> visitor) {
    scans++;
    int count = 0;
    for (Map.Entry<byte[], byte[]> entry : entries.tailMap(start, true).entrySet()) {
      if (count == limit) {
        break;
      }
      visitor.accept(entry.getKey(), entry.getValue());
      count++;
    }
    return count;
  }

  @Override
  public void sync() {}

  @Override
  public long diskBytes() {
    return 0;
  }

  @Override
  public void close() {}

  Clients loadedWith(Dataset dataset) throws InterruptedException {
    new Clients(this, dataset, 3, 0).load();
    puts = 0;
    return new Clients(this, dataset, 1, 1);
  }
}
