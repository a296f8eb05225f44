package io.sluicekv.cli.load;

import java.util.List;

/** The cells of one row of a table. */
record Row(List<String> cells) {
  // Old DOS tools end a file with this.
  private static final String CONTROL_Z = "\032";

  int size() {
    return cells.size();
  }

  String get(int index) {
    return cells.get(index);
  }

  /** Returns the number of cells without the blank ones that spreadsheets pad a row with. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isBlank()) {
      width--;
    }
    return width;
  }

  boolean isBlank() {
    return width() == 0 || (size() == 1 && get(0).equals(CONTROL_Z));
  }
}
