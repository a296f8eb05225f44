package io.sluicekv.tier.io;

import java.io.UncheckedIOException;
import java.nio.MappedByteBuffer;
import java.nio.file.Path;

/** A mapped part of a real file. */
final class MappedMemory implements Memory {
  private final Path path;
  private final NativeBuffer mapping;
  private final MappedByteBuffer buffer;

  MappedMemory(Path path, NativeBuffer mapping) {
    this.path = path;
    this.mapping = mapping;
    this.buffer = (MappedByteBuffer) mapping.buffer();
  }

  @Override
  public int size() {
    return buffer.capacity();
  }

  @Override
  public void get(long position, byte[] target, int offset, int length) {
    buffer.get(Math.toIntExact(position), target, offset, length);
  }

  @Override
  public void put(long position, byte[] source, int offset, int length) {
    buffer.put(Math.toIntExact(position), source, offset, length);
  }

  @Override
  public void force(long position, int length) {
    try {
      buffer.force(Math.toIntExact(position), length);
    } catch (UncheckedIOException e) {
      throw new SyncFailedException(path, e);
    }
  }

  @Override
  public void close() {
    mapping.close();
  }
}
