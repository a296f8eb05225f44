package io.sluicekv.core.contract;

import static io.sluicekv.core.contract.Fixtures.fingerprint;
import static io.sluicekv.core.contract.Fixtures.key;
import static io.sluicekv.core.contract.Fixtures.numbers;
import static io.sluicekv.core.contract.Fixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.Batch;
import io.sluicekv.Cursor;
import io.sluicekv.InvalidArgumentException;
import io.sluicekv.KeyRange;
import io.sluicekv.Keyspace;
import io.sluicekv.Limits;
import io.sluicekv.ReadOnlyException;
import io.sluicekv.ReadView;
import io.sluicekv.Snapshot;
import io.sluicekv.Store;
import io.sluicekv.StoreClosedException;
import io.sluicekv.StoreException;
import io.sluicekv.StoreLockedException;
import io.sluicekv.StoreOptions;
import io.sluicekv.Transaction;
import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each bad call gets its own exception; that it changed nothing is checked after every test. */
class RefusalTest {
  private static final byte[] KEY = key(1);
  private static final byte[] VALUE = value(1, 500);
  private static final StoreOptions TINY = Fixtures.tiny().build();

  @TempDir Path root;
  private Path folder;
  private Store store;

  @BeforeEach
  void open() {
    folder = root.resolve("store");
    store = Sluice.open(folder, TINY);
    store.put(KEY, VALUE);
  }

  @AfterEach
  void nothingChanged() {
    store.close();
    try (Store reopened = Sluice.open(folder, TINY)) {
      assertThat(numbers(reopened, KeyRange.all())).containsExactly(1L);
      assertThat(reopened.keyspaces()).isEmpty();
    }
  }

  @Test
  void nullsAreRefused() {
    try (Snapshot snapshot = store.snapshot();
        Transaction transaction = store.begin();
        Cursor cursor = store.scan(KeyRange.all())) {
      for (ReadView view : List.of(store, snapshot, transaction)) {
        assertInvalid(
            () -> view.get(null),
            () -> view.get(null, ByteBuffer.allocate(1)),
            () -> view.get(KEY, null),
            () -> view.get(KEY, ByteBuffer.allocate(1000).asReadOnlyBuffer()),
            () -> view.multiGet(null),
            () -> view.multiGet(Arrays.asList(KEY, null)),
            () -> view.scan(null),
            () -> view.scanReverse(null));
      }
      assertInvalid(
          () -> store.put(null, VALUE),
          () -> store.put(KEY, null),
          () -> store.put(KEY, VALUE, null),
          () -> store.delete(null),
          () -> store.deleteRange(null),
          () -> store.write(null),
          () -> store.compareAndSet(null, null, VALUE),
          () -> store.compute(KEY, null),
          () -> store.compute(null, old -> old),
          () -> store.keyspace(null),
          () -> store.findKeyspace(null),
          () -> store.dropKeyspace(null),
          () -> store.checkpoint(null),
          () -> snapshot.in(null),
          () -> cursor.seek(null),
          () -> transaction.in(null),
          () -> transaction.put(KEY, null),
          () -> transaction.put(KEY, VALUE, null),
          () -> transaction.delete(null),
          () -> Sluice.open(null),
          () -> Sluice.open(root.resolve("new"), null),
          () -> Sluice.readOptions(null));
      transaction.commit();
    }
  }

  @Test
  void whatIsPastALimitIsRefused() {
    byte[] longKey = new byte[Limits.MAX_KEY_BYTES + 1];
    byte[] longValue = new byte[Limits.MAX_VALUE_BYTES + 1];

    try (Transaction transaction = store.begin()) {
      assertInvalid(
          () -> store.put(longKey, VALUE),
          () -> store.get(longKey),
          () -> store.delete(longKey),
          () -> store.put(KEY, longValue),
          () -> store.put(KEY, VALUE, Duration.ZERO),
          () -> store.compareAndSet(KEY, VALUE, longValue),
          () -> store.compute(KEY, old -> longValue),
          () -> transaction.put(longKey, VALUE),
          () -> transaction.put(KEY, longValue),
          () -> store.keyspace("é".repeat(Limits.MAX_KEYSPACE_NAME_BYTES / 2 + 1)),
          () -> store.keyspace("half a pair \uD83D"),
          () -> store.dropKeyspace(""));
      transaction.commit();
    }
  }

  @Test
  void extremeExpiryTimesDoNotOverflow() {
    Keyspace extremes = store.keyspace("x".repeat(Limits.MAX_KEYSPACE_NAME_BYTES));

    extremes.put(key(1), value(1, 8), ChronoUnit.FOREVER.getDuration());
    extremes.put(key(2), value(2, 8), Duration.ofMillis(Long.MAX_VALUE));
    extremes.write(
        new Batch()
            .put(key(3), value(3, 8), Instant.MAX)
            .put(key(4), value(4, 8), Instant.MIN)
            .put(key(5), value(5, 8), Instant.EPOCH));

    assertThat(numbers(extremes, KeyRange.all())).containsExactly(1L, 2L, 3L);
    store.compact();
    assertThat(numbers(extremes, KeyRange.all())).containsExactly(1L, 2L, 3L);
    store.dropKeyspace(extremes.name());
  }

  @Test
  void aFunctionThatThrowsLeavesItsKeyAlone() {
    assertAll(ArithmeticException.class, () -> store.compute(KEY, old -> key(Math.floorDiv(1, 0))));
  }

  @Test
  void aBatchThatNamesAForeignOrDroppedKeyspaceAppliesNothing() {
    Keyspace dropped = store.keyspace("dropped");
    store.dropKeyspace("dropped");

    try (Store foreign = Sluice.open(root.resolve("foreign"), TINY);
        Snapshot snapshot = store.snapshot();
        Transaction transaction = store.begin()) {
      assertInvalid(
          () -> store.write(new Batch().delete(KEY).in(foreign).delete(KEY)),
          () -> snapshot.in(foreign),
          () -> transaction.in(foreign));
    }
    assertAll(
        StoreClosedException.class,
        () -> store.write(new Batch().delete(KEY).in(dropped).delete(KEY)),
        () -> dropped.put(KEY, VALUE),
        () -> dropped.scan(KeyRange.all()));
  }

  @Test
  void aFolderThatHoldsSomethingElseIsLeftAlone() throws IOException {
    Path photos = Files.createDirectory(root.resolve("photos"));
    Path file = Files.writeString(photos.resolve("cat.jpg"), "a cat");
    Map<Path, Long> before = fingerprint(photos);

    assertInvalid(
        () -> Sluice.open(photos),
        () -> Sluice.open(file),
        () -> store.checkpoint(photos),
        () -> store.checkpoint(file),
        () -> store.checkpoint(folder));
    assertAll(StoreException.class, () -> Sluice.open(file.resolve("below")));

    assertThat(fingerprint(photos)).isEqualTo(before);
  }

  @Test
  void anOpeningThatMayNotCreateLeavesNoFolder() {
    Path missing = root.resolve("missing");

    assertInvalid(
        () -> Sluice.open(missing, Fixtures.tiny().createIfMissing(false).build()),
        () -> Sluice.open(missing, Fixtures.tiny().readOnly(true).build()));

    assertThat(missing).doesNotExist();
  }

  @Test
  void aSecondOpenerIsRefused() {
    assertAll(
        StoreLockedException.class,
        () -> Sluice.open(folder, TINY),
        () -> Sluice.open(folder.resolve("../store"), TINY));
  }

  @Test
  void aReadOnlyStoreRefusesEveryWrite() {
    store.close();
    Map<Path, Long> before = fingerprint(folder);

    try (Store reader = Sluice.open(folder, Fixtures.tiny().readOnly(true).build())) {
      assertAll(
          ReadOnlyException.class,
          () -> reader.put(KEY, VALUE),
          () -> reader.delete(KEY),
          () -> reader.deleteRange(KeyRange.all()),
          () -> reader.write(new Batch().delete(KEY)),
          () -> reader.compareAndSet(KEY, VALUE, null),
          () -> reader.compute(KEY, old -> null),
          () -> reader.keyspace("new"),
          reader::compact,
          () -> {
            try (Transaction transaction = reader.begin()) {
              transaction.delete(KEY);
              transaction.commit();
            }
          });
    }

    assertThat(fingerprint(folder)).isEqualTo(before);
  }

  @Test
  void aCursorThatIsOnNoEntryHasNoKey() {
    try (Cursor cursor = store.scan(KeyRange.all())) {
      assertAll(StoreException.class, cursor::key, cursor::value, cursor::expiresAt);
      assertThat(cursor.next()).isTrue();
      cursor.seek(KEY);
      assertAll(StoreException.class, cursor::key);
      assertThat(cursor.next()).isTrue();
      assertThat(cursor.next()).isFalse();
      assertAll(StoreException.class, cursor::key, cursor::value);
    }
  }

  @Test
  void whatIsClosedStaysClosed() {
    Snapshot snapshot = store.snapshot();
    Cursor cursor = store.scan(KeyRange.all());
    Transaction transaction = store.begin();
    transaction.delete(KEY);
    Transaction committed = store.begin();
    committed.commit();
    assertAll(StoreClosedException.class, committed::commit, () -> committed.delete(KEY));
    assertThat(cursor.next()).isTrue();

    store.close();

    assertAll(
        StoreClosedException.class,
        () -> store.get(KEY),
        () -> store.delete(KEY),
        () -> store.scan(KeyRange.all()),
        () -> store.keyspace("new"),
        () -> store.checkpoint(root.resolve("copy")),
        store::keyspaces,
        store::snapshot,
        store::begin,
        store::sync,
        store::compact,
        store::verify,
        store::stats,
        () -> snapshot.get(KEY),
        cursor::next,
        cursor::value,
        () -> transaction.get(KEY),
        transaction::commit);
    snapshot.close();
    cursor.close();
    transaction.close();
  }

  private static void assertInvalid(ThrowingCallable... calls) {
    assertAll(InvalidArgumentException.class, calls);
  }

  private static void assertAll(Class<? extends Throwable> type, ThrowingCallable... calls) {
    for (int i = 0; i < calls.length; i++) {
      assertThatThrownBy(calls[i], "call %d", i + 1).isInstanceOf(type);
    }
  }
}
