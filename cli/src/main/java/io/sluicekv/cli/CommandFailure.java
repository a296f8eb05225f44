package io.sluicekv.cli;

import org.jspecify.annotations.Nullable;

/** A failure whose message is ready for the user, with the exit code that goes with it. */
final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int exitCode;

  CommandFailure(int exitCode, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.exitCode = exitCode;
  }

  static CommandFailure badInput(String message) {
    return new CommandFailure(ExitCode.BAD_INPUT, message, null);
  }

  static CommandFailure damaged(String message) {
    return new CommandFailure(ExitCode.DAMAGED, message, null);
  }

  /** Returns {@code cause} with a word on the state in which it left the work. */
  static CommandFailure leaving(Throwable cause, String state) {
    return new CommandFailure(
        Failures.exitCode(cause), Failures.describe(cause) + " (" + state + ")", cause);
  }

  int exitCode() {
    return exitCode;
  }
}
