package io.sluicekv.tier.sim;

import io.sluicekv.tier.io.Memory;
import io.sluicekv.tier.io.SyncFailedException;
import io.sluicekv.tier.sim.Step.Kind;
import java.nio.ReadOnlyBufferException;
import java.util.Objects;

/** A mapped part of a simulated file. What would fault in a real mapping is recorded as misuse. */
final class SimulatedMemory extends Handle implements Memory {
  private final long start;
  private final int sizeBytes;
  private final boolean writable;

  SimulatedMemory(SimulatedFile file, long start, int sizeBytes, boolean writable) {
    super(file.disk, "mapping", file.path, file.node);
    this.start = start;
    this.sizeBytes = sizeBytes;
    this.writable = writable;
  }

  @Override
  public int size() {
    return sizeBytes;
  }

  @Override
  public void get(long position, byte[] target, int offset, int length) {
    synchronized (disk) {
      checkRange(position, length);
      node.read(start + position, target, offset, length);
    }
  }

  @Override
  public void put(long position, byte[] source, int offset, int length) {
    synchronized (disk) {
      checkRange(position, length);
      if (!writable) {
        throw new ReadOnlyBufferException();
      }
      if (disk.missingBytes(path, node.holeBytes(start + position, length)) > 0) {
        throw disk.misuse("a store into a hole of " + path + " faulted on a full disk");
      }
      writeAsStep(Kind.PUT, start + position, source, offset, length);
    }
  }

  @Override
  public void force(long position, int length) {
    synchronized (disk) {
      checkRange(position, length);
      try {
        if (disk.steps.takeSync(Kind.FORCE, path)) {
          node.force(start + position, length);
        }
      } catch (SyncFailedException e) {
        node.dropDirty(start + position, length);
        throw e;
      }
    }
  }

  private void checkRange(long position, int length) {
    checkOpen();
    Objects.checkFromIndexSize(position, length, sizeBytes);
    if (start + position + length > node.size()) {
      throw disk.misuse("a mapping of " + path + " was used beyond the end of the file");
    }
  }
}
