package io.sluicekv.cli;

import java.io.PrintWriter;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error if that is a terminal, and nothing otherwise. */
final class Progress implements AutoCloseable {
  /** The total of work whose end is not known; the bar then shows only that it goes on. */
  static final long UNKNOWN = -1;

  private static final int WIDTH = 78;

  private final PrintWriter err;
  private final @Nullable ProgressBar bar;

  private Progress(Console console, boolean shown, ProgressBarBuilder builder) {
    PrintWriter err = console.errWriter();
    this.err = err;
    this.bar =
        shown
            ? builder
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .continuousUpdate()
                .setConsumer(
                    new DelegatingProgressBarConsumer(line -> err.format("\r%s", line), WIDTH))
                .build()
            : null;
  }

  static Progress of(Console console, String task, long total) {
    return new Progress(console, console.errIsTerminal(), builder(task, total));
  }

  static Progress ofBytes(Console console, String task, long totalBytes) {
    return new Progress(
        console, console.errIsTerminal(), builder(task, totalBytes).setUnit(" KiB", 1024));
  }

  /** For work that prints as it goes: a bar would be mixed into results on the same screen. */
  static Progress besideResults(Console console, String task, long total) {
    return new Progress(
        console, console.errIsTerminal() && !console.outIsTerminal(), builder(task, total));
  }

  void stepTo(long done) {
    if (bar != null) {
      bar.stepTo(done);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      err.format(Console.ERASE_LINE);
    }
  }

  private static ProgressBarBuilder builder(String task, long total) {
    return new ProgressBarBuilder().setTaskName(task).setInitialMax(total > 0 ? total : UNKNOWN);
  }
}
