package io.sluicekv.kafka;

import static java.util.Objects.requireNonNull;

import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.TimeWindow;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/** A window store; an entry's time is the start of its window. */
class SluiceWindowStore extends SegmentedStore implements WindowStore<Bytes, byte[]> {
  private final WindowSettings settings;

  /**
   * Tells duplicates apart. It counts just as Kafka's changelog writer does, so that a replayed
   * record replaces the entry that it was written for instead of joining it.
   */
  private int sequence;

  SluiceWindowStore(String name, DslStoreFormat format, WindowSettings settings) {
    super(name, Layout.Kind.WINDOW, format, settings.retention());
    this.settings = settings;
  }

  private SluiceWindowStore(SluiceWindowStore viewed) {
    super(viewed);
    this.settings = viewed.settings;
    this.sequence = viewed.sequence;
  }

  @Override
  public ReadOnlyWindowStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return requireNonNull(level) == IsolationLevel.READ_COMMITTED
        ? new SluiceWindowStore(this)
        : this;
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value, long start) {
    if (settings.retainDuplicates()) {
      sequence = (sequence + 1) & Integer.MAX_VALUE;
    }
    if (value != null || !settings.retainDuplicates()) {
      state().put(keys.window(key, start, sequence), value);
    }
  }

  @Override
  public byte @Nullable [] fetch(Bytes key, long start) {
    return state().get(keys.window(key, start, sequence), committedOnly());
  }

  @Override
  public WindowStoreIterator<byte[]> fetch(Bytes key, long earliest, long latest) {
    return windowsOf(key, earliest, latest, true);
  }

  @Override
  public WindowStoreIterator<byte[]> backwardFetch(Bytes key, long earliest, long latest) {
    return windowsOf(key, earliest, latest, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes from, @Nullable Bytes to, long earliest, long latest) {
    return iterate(findUnexpired(new Selection(from, to, earliest, latest), key -> true, true));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes from, @Nullable Bytes to, long earliest, long latest) {
    return iterate(findUnexpired(new Selection(from, to, earliest, latest), key -> true, false));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(long earliest, long latest) {
    // By default a window expires at the moment it closes, which is before it can be emitted.
    return settings.emitsOnClose()
        ? iterate(findKept(earliest, latest))
        : fetch(null, null, earliest, latest);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(long earliest, long latest) {
    return backwardFetch(null, null, earliest, latest);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> all() {
    return fetch(null, null, 0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardAll() {
    return backwardFetch(null, null, 0, Long.MAX_VALUE);
  }

  private WindowStoreIterator<byte[]> windowsOf(
      Bytes key, long earliest, long latest, boolean forward) {
    Selection selection =
        new Selection(requireNonNull(key, "key must not be null"), key, earliest, latest);
    return new StoreIterator.OfWindows(
        data(), findUnexpired(selection, stored -> true, forward), keys::time);
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> iterate(Entries entries) {
    return new StoreIterator.Timed<>(
        data(),
        entries,
        stored -> {
          long start = keys.time(stored);
          long end = start + Math.min(settings.sizeMs(), Long.MAX_VALUE - start);
          return new Windowed<>(keys.userKey(stored), new TimeWindow(start, end));
        });
  }
}
