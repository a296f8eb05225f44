package io.sluicekv.core.crash;

import java.util.Arrays;

/** Finds a record in a file by its bytes, so that tests need not know the layout. */
final class Search {
  private Search() {}

  static int indexOf(byte[] file, byte[] part) {
    for (int at = 0; at + part.length <= file.length; at++) {
      if (file[at] == part[0] && Arrays.equals(file, at, at + part.length, part, 0, part.length)) {
        return at;
      }
    }
    return -1;
  }
}
