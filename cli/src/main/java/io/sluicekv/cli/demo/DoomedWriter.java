package io.sluicekv.cli.demo;

import io.sluicekv.Store;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A second process that overwrites orders without end, until it is killed in mid-stride. */
final class DoomedWriter {
  // The JVM itself may print to standard output, but never this byte.
  private static final int ACKNOWLEDGED = 6;

  private DoomedWriter() {}

  /** Writes one byte to standard output after each put that the store has acknowledged. */
  public static void main(String[] args) {
    Setup setup = Setup.fromArguments(args);
    try (Store store = setup.open();
        OutputStream parent = new FileOutputStream(FileDescriptor.out)) {
      for (int write = 0; ; write++) {
        int order = write % setup.keys();
        store.put(Orders.key(order), Orders.value(order, version(write)));
        parent.write(ACKNOWLEDGED);
      }
    } catch (IOException expected) {
      // The parent is gone.
    }
  }

  /** Starts one, kills it after at least so many writes, and returns how many it reported. */
  static int runAndKill(Setup setup, int leastWrites) throws IOException, InterruptedException {
    Process writer =
        new ProcessBuilder(command(setup)).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    try (InputStream reports = writer.getInputStream()) {
      int writes = 0;
      for (int report = reports.read(); report >= 0; report = reports.read()) {
        if (report == ACKNOWLEDGED && ++writes == leastWrites) {
          // SIGKILL. Process.destroyForcibly would also drop the reports still in the pipe.
          writer.toHandle().destroyForcibly();
        }
      }
      int status = writer.waitFor();
      if (writes < leastWrites) {
        throw new IllegalStateException("the writer stopped by itself, with status " + status);
      }
      return writes;
    } finally {
      writer.destroyForcibly();
    }
  }

  /** Tells {@code orders} of the writer's work. The write it died in may or may not have landed. */
  static void account(int acknowledged, Store recovered, Orders orders) {
    int inFlight = acknowledged % orders.count();
    byte[] found = recovered.get(Orders.key(inFlight));
    boolean landed = Arrays.equals(found, Orders.value(inFlight, version(acknowledged)));
    for (int write = 0; write < acknowledged + (landed ? 1 : 0); write++) {
      orders.expect(write % orders.count(), version(write));
    }
  }

  // Negative, so never a version that the parent wrote.
  private static int version(int write) {
    return -1 - write;
  }

  private static List<String> command(Setup setup) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-Dsun.misc.unsafe.memory.access=allow");
    command.add("-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"));
    command.add("-XX:-UsePerfData"); // a killed JVM would leave that file behind
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add(DoomedWriter.class.getName());
    command.addAll(setup.toArguments());
    return command;
  }
}
