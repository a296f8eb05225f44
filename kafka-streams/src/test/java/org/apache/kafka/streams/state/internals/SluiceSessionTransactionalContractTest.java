package org.apache.kafka.streams.state.internals;

/** The same contract, with writes staged until they are committed. */
class SluiceSessionTransactionalContractTest extends SluiceSessionContractTest {
  @Override
  boolean transactional() {
    return true;
  }
}
