package io.sluicekv.cli.load;

import io.sluicekv.cli.Encoding;
import io.sluicekv.internal.Arguments;

/** Where the keys or the values are in a file, and how they are spelled. */
record Column(String role, String name, Encoding encoding) {
  boolean isHeadedBy(String heading) {
    int start = 0;
    int end = heading.length();
    while (start < end && isPadding(heading.charAt(start))) {
      start++;
    }
    while (start < end && isPadding(heading.charAt(end - 1))) {
      end--;
    }
    return heading.substring(start, end).equalsIgnoreCase(name.strip());
  }

  String option() {
    return "--" + role + "-column";
  }

  byte[] decode(String spelled, Encoding as) {
    byte[] bytes = as.decode(spelled, role);
    return role.equals("key") ? Arguments.key(bytes) : Arguments.value(bytes);
  }

  // Spaces of all kinds, and invisible marks such as a second byte-order mark.
  private static boolean isPadding(char c) {
    return c <= ' ' || Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT;
  }
}
