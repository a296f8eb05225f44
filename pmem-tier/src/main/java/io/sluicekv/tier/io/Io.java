package io.sluicekv.tier.io;

import io.sluicekv.DiskFullException;
import io.sluicekv.StoreException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Turns the JDK's checked I/O failures into exceptions that name the file and the cause. */
final class Io {
  interface Call<T> {
    T run() throws IOException;
  }

  private Io() {}

  static <T> T call(String verb, Path path, Call<T> call) {
    try {
      return call.run();
    } catch (IOException e) {
      throw failure(verb, path, e);
    } catch (UncheckedIOException e) {
      throw failure(verb, path, e);
    }
  }

  static StoreException failure(String verb, Path path, Throwable cause) {
    String reason = reason(cause);
    String message = "cannot " + verb + " " + path + ": " + reason;
    return reason.contains("No space left") || reason.contains("quota exceeded")
        ? new DiskFullException(message, cause)
        : new StoreException(message, cause);
  }

  private static String reason(Throwable cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    return reason == null ? cause.getClass().getSimpleName() : reason;
  }
}
