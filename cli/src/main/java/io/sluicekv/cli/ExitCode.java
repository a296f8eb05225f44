package io.sluicekv.cli;

/** The command's exit codes. Scripts depend on them. */
final class ExitCode {
  static final int OK = 0;
  static final int ABSENT = 1;
  static final int BAD_INPUT = 2;
  static final int DAMAGED = 3;
  static final int LOCKED = 4;
  static final int FAILED = 5;

  /** What a shell reports for a process that SIGPIPE ended. */
  static final int BROKEN_PIPE = 141;

  private ExitCode() {}
}
