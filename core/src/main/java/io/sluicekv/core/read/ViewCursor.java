package io.sluicekv.core.read;

import io.sluicekv.Cursor;
import io.sluicekv.InvalidArgumentException;
import io.sluicekv.StoreClosedException;
import io.sluicekv.StoreException;
import io.sluicekv.core.concurrent.Gate;
import io.sluicekv.core.record.KeySpan;
import io.sluicekv.core.record.Keys;
import io.sluicekv.core.record.Records;
import io.sluicekv.core.record.ValueRead;
import io.sluicekv.core.state.View;
import io.sluicekv.internal.Arguments;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Cursor} that owns its view. Its lock is what lets another thread, or the cleaner of a
 * forgotten cursor, close it without freeing a native iterator that is in use.
 */
public final class ViewCursor implements Cursor {
  // A long run of deleted keys must not keep the gate from passing.
  private static final int STEPS_PER_ENTRY_TO_GATE = 1024;

  private final Gate gate;
  private final View view;
  private final Merge merge;
  private final int keyspace;
  private final IntConsumer onTombstones;

  // Guarded by this.
  private boolean onEntry;
  private boolean closed;
  private @Nullable StoreException failure;

  /**
   * Opens a cursor, which closes {@code view} when it is closed or cannot be opened.
   *
   * @param onTombstones told how many deleted keys in the dirty log a move had to step over
   */
  public ViewCursor(
      Reader reader,
      Gate gate,
      View view,
      KeySpan span,
      boolean reverse,
      IntConsumer onTombstones) {
    this.gate = gate;
    this.view = view;
    this.keyspace = Keys.keyspace(span.start());
    this.onTombstones = onTombstones;
    try {
      this.merge = gate.call(() -> new Merge(reader, view, span, reverse));
    } catch (RuntimeException | Error e) {
      view.close();
      throw e;
    }
  }

  @Override
  public synchronized boolean next() {
    onEntry = false;
    Merge.Step step;
    do {
      step = stepPastSomeSkips();
    } while (step == Merge.Step.SKIPPED);
    int tombstones = merge.takeDirtyTombstones();
    if (tombstones > 0) {
      onTombstones.accept(tombstones);
    }
    onEntry = step == Merge.Step.ENTRY;
    return onEntry;
  }

  @Override
  public synchronized void seek(byte[] key) {
    checkOpen();
    merge.seek(Keys.of(keyspace, Arguments.notNull(key, "key")));
    onEntry = false;
    failure = null;
  }

  @Override
  public synchronized byte[] key() {
    checkOnEntry();
    return Keys.userKey(merge.key());
  }

  @Override
  public byte[] value() {
    return Objects.requireNonNull(read(null).value());
  }

  @Override
  public synchronized Optional<Instant> expiresAt() {
    checkOnEntry();
    long millis = merge.expiresAtMillis();
    return millis == Records.NEVER_EXPIRES
        ? Optional.empty()
        : Optional.of(Instant.ofEpochMilli(millis));
  }

  /** Makes this cursor stop at expired entries too. */
  public synchronized ViewCursor includingExpired() {
    merge.includeExpired();
    return this;
  }

  /** Returns the sequence number of the write that made the current entry. */
  public long sequence() {
    return read(ByteBuffer.allocate(0)).sequence();
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try {
      gate.run(merge::close);
    } catch (StoreClosedException expected) {
      // Closing the store closed the index's iterators.
    } finally {
      view.close();
    }
  }

  private Merge.Step stepPastSomeSkips() {
    int ticket = gate.enter();
    try {
      view.checkOpen();
      if (failure != null) {
        throw failure;
      }
      Merge.Step step = merge.step();
      for (int steps = 1; step == Merge.Step.SKIPPED && steps < STEPS_PER_ENTRY_TO_GATE; steps++) {
        step = merge.step();
      }
      return step;
    } catch (StoreException e) {
      // The sources are out of step now; going on could skip or repeat keys.
      failure = e;
      throw e;
    } finally {
      gate.exit(ticket);
    }
  }

  private synchronized ValueRead read(@Nullable ByteBuffer target) {
    int ticket = gate.enter();
    try {
      checkOnEntry();
      return merge.read(target);
    } catch (InternalError e) {
      throw Reader.mappedReadFailure(e);
    } finally {
      gate.exit(ticket);
    }
  }

  private void checkOpen() {
    gate.checkOpen();
    view.checkOpen();
  }

  private void checkOnEntry() {
    checkOpen();
    if (!onEntry) {
      throw new InvalidArgumentException(
          "the cursor is on no entry; call next() and check that it returns true");
    }
  }
}
