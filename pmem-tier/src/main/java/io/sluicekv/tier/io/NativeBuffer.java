package io.sluicekv.tier.io;

import io.sluicekv.StoreException;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Memory outside the heap that is given back at {@link #close}, not at some later collection. From
 * Java 22 an arena does that; before, only {@code sun.misc.Unsafe} can, and a use after close
 * crashes the JVM.
 */
public final class NativeBuffer implements AutoCloseable {
  private static final boolean HAS_ARENAS = Runtime.version().feature() >= 22;

  private final ByteBuffer buffer;
  private final AutoCloseable owner;
  private final AtomicBoolean closed = new AtomicBoolean();

  private NativeBuffer(ByteBuffer buffer, AutoCloseable owner) {
    this.buffer = buffer;
    this.owner = owner;
  }

  /** Allocates zeroed memory that is aligned for direct I/O. */
  public static NativeBuffer allocate(int sizeBytes) {
    int block = DiskFile.BLOCK_BYTES;
    if (!HAS_ARENAS) {
      ByteBuffer whole = ByteBuffer.allocateDirect(sizeBytes + 2 * block);
      return new NativeBuffer(whole.alignedSlice(block).slice(0, sizeBytes), () -> clean(whole));
    }
    try {
      AutoCloseable arena = newArena();
      Method allocate = arenaType().getMethod("allocate", long.class, long.class);
      return new NativeBuffer(asBuffer(allocate.invoke(arena, sizeBytes, block)), arena);
    } catch (ReflectiveOperationException e) {
      throw new StoreException("cannot allocate " + sizeBytes + " bytes outside the heap", e);
    }
  }

  static NativeBuffer map(FileChannel channel, MapMode mode, long position, int sizeBytes)
      throws IOException {
    if (!HAS_ARENAS) {
      ByteBuffer mapped = channel.map(mode, position, sizeBytes);
      return new NativeBuffer(mapped, () -> clean(mapped));
    }
    try {
      AutoCloseable arena = newArena();
      Method map =
          FileChannel.class.getMethod("map", MapMode.class, long.class, long.class, arenaType());
      return new NativeBuffer(
          asBuffer(map.invoke(channel, mode, position, sizeBytes, arena)), arena);
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    }
  }

  public ByteBuffer buffer() {
    return buffer;
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      try {
        owner.close();
      } catch (Exception e) {
        throw new StoreException("cannot release memory outside the heap", e);
      }
    }
  }

  private static Class<?> arenaType() throws ClassNotFoundException {
    return Class.forName("java.lang.foreign.Arena");
  }

  private static AutoCloseable newArena() throws ReflectiveOperationException {
    return (AutoCloseable) arenaType().getMethod("ofShared").invoke(null);
  }

  private static ByteBuffer asBuffer(Object segment) throws ReflectiveOperationException {
    return (ByteBuffer)
        Class.forName("java.lang.foreign.MemorySegment").getMethod("asByteBuffer").invoke(segment);
  }

  private static void clean(ByteBuffer buffer) throws ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Unsafe");
    Field instance = type.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    type.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), buffer);
  }
}
