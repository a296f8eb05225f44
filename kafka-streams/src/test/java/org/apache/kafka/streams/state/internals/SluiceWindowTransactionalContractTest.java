package org.apache.kafka.streams.state.internals;

/** The same contract, with writes staged until they are committed. */
class SluiceWindowTransactionalContractTest extends SluiceWindowContractTest {
  @Override
  boolean transactional() {
    return true;
  }
}
