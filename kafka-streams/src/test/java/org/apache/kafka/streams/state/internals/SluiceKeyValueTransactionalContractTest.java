package org.apache.kafka.streams.state.internals;

/** The same contract, with writes staged until they are committed. */
class SluiceKeyValueTransactionalContractTest extends SluiceKeyValueContractTest {
  @Override
  boolean transactional() {
    return true;
  }
}
