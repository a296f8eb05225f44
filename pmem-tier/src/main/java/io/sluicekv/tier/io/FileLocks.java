package io.sluicekv.tier.io;

import io.sluicekv.StoreLockedException;
import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Locks on files. POSIX drops a process's lock when it closes any descriptor of the file, so this
 * process opens each lock file once and counts its own holders here.
 */
final class FileLocks {
  private static final Map<Path, Held> HELD = new HashMap<>();

  // Channels that met a lock taken through another class loader; closing one would drop that lock.
  private static final Map<Path, AsynchronousFileChannel> PARKED = new HashMap<>();

  private static final class Held {
    final AsynchronousFileChannel channel;
    final boolean shared;
    int holders;

    Held(AsynchronousFileChannel channel, boolean shared) {
      this.channel = channel;
      this.shared = shared;
    }
  }

  private FileLocks() {}

  static synchronized Disk.Lock acquire(Path file, boolean shared) throws IOException {
    Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
    Path real = folder.toRealPath().resolve(file.getFileName());
    Held held = HELD.get(real);
    if (held == null) {
      held = new Held(lockedChannel(real, shared), shared);
      HELD.put(real, held);
    } else if (!shared || !held.shared) {
      throw inUse(real, "this process");
    }
    held.holders++;
    AtomicBoolean closed = new AtomicBoolean();
    return () -> {
      if (!closed.getAndSet(true)) {
        release(real);
      }
    };
  }

  private static AsynchronousFileChannel lockedChannel(Path file, boolean shared)
      throws IOException {
    AsynchronousFileChannel channel = PARKED.remove(file);
    if (channel == null) {
      channel =
          LocalFile.openChannel(
              file,
              shared
                  ? Set.of(StandardOpenOption.READ)
                  : Set.of(
                      StandardOpenOption.READ,
                      StandardOpenOption.WRITE,
                      StandardOpenOption.CREATE));
    }
    try {
      if (channel.tryLock(0, Long.MAX_VALUE, shared) != null) {
        return channel;
      }
    } catch (OverlappingFileLockException e) {
      PARKED.put(file, channel);
      throw inUse(file, "this process");
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
    channel.close();
    throw inUse(file, "another process");
  }

  private static synchronized void release(Path file) {
    Held held = Objects.requireNonNull(HELD.get(file));
    if (--held.holders == 0) {
      HELD.remove(file);
      try {
        held.channel.close();
      } catch (IOException e) {
        throw Io.failure("unlock", file, e);
      }
    }
  }

  private static StoreLockedException inUse(Path file, String holder) {
    return new StoreLockedException(
        file.getParent() + " is in use by " + holder + "; close it there first");
  }
}
