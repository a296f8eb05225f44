package io.sluicekv;

/**
 * The whole store as of one moment. Entries still expire by the present time. An open snapshot may
 * hold disk space but never blocks a writer. Its cursors stay usable after it is closed.
 *
 * <p>Thread-safe.
 */
public interface Snapshot extends ReadView, AutoCloseable {
  /** Returns the reads of another keyspace, as of the same moment. */
  ReadView in(Keyspace keyspace);

  @Override
  void close();
}
