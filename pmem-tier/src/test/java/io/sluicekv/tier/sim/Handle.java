package io.sluicekv.tier.sim;

import java.nio.file.Path;

/** Something that must be closed: an open file, a mapping or a lock. Guarded by the disk. */
abstract class Handle implements AutoCloseable {
  final SimulatedDisk disk;
  final Path path;
  final FileNode node;
  final Throwable origin;

  Handle(SimulatedDisk disk, String kind, Path path, FileNode node) {
    this.disk = disk;
    this.path = path;
    this.node = node;
    this.origin = new Throwable(kind + " of " + path);
    disk.handles.add(this);
  }

  final void checkOpen() {
    if (!disk.handles.contains(this)) {
      throw disk.misuse("the " + origin.getMessage() + " was used after it was closed");
    }
  }

  /** Writes as one step, which comes when a random part is written: a crash can interrupt it. */
  final void writeAsStep(Step.Kind kind, long position, byte[] source, int offset, int length) {
    int atomicBytes = kind == Step.Kind.PUT ? Long.BYTES : SimulatedFile.BLOCK_BYTES;
    long split = (position + disk.random.nextInt(Math.max(1, length))) & -atomicBytes;
    int first = (int) Math.max(0, split - position);
    node.write(position, source, offset, first, disk.random.nextInt(4) == 0);
    disk.steps.take(kind, path);
    node.write(
        position + first, source, offset + first, length - first, disk.random.nextInt(4) == 0);
  }

  @Override
  public final void close() {
    synchronized (disk) {
      disk.handles.remove(this);
    }
  }
}
