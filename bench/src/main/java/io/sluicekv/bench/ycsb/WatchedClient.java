package io.sluicekv.bench.ycsb;

import io.sluicekv.ycsb.SluiceClient;
import site.ycsb.DBException;

/** The binding, telling the {@link Verdict} whether each client got from its start to its end. */
public final class WatchedClient extends SluiceClient {
  @Override
  public void init() throws DBException {
    Verdict.OF_PROCESS.clientStarted();
    super.init();
  }

  @Override
  public void cleanup() throws DBException {
    super.cleanup();
    Verdict.OF_PROCESS.clientFinished();
  }
}
