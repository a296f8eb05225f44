package io.sluicekv.cli;

import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.SimpleFormatter;

/** Shows each of the library's warnings as one line on standard error. */
final class ConsoleLog extends Handler {
  private final Console console;

  ConsoleLog(Console console) {
    this.console = console;
  }

  @Override
  public void publish(LogRecord entry) {
    String cause = entry.getThrown() == null ? "" : ": " + Failures.describe(entry.getThrown());
    console.note("warning: " + new SimpleFormatter().formatMessage(entry) + cause);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
