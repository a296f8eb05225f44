package io.sluicekv.internal;

/** Makes text from files and keys safe for a message, which may end up on a terminal. */
public final class Printable {
  private static final int MAX_KEY_BYTES_SHOWN = 200;

  private Printable() {}

  public static String text(String text) {
    StringBuilder visible = new StringBuilder();
    for (char c : text.toCharArray()) {
      boolean hidden = Character.isISOControl(c) || Character.getType(c) == Character.FORMAT;
      visible.append(hidden ? String.format("\\u%04x", (int) c) : c);
    }
    return visible.toString();
  }

  /** Returns a key in quotes, with {@code \xNN} for every byte but plain ASCII. */
  public static String key(byte[] key) {
    StringBuilder visible = new StringBuilder("\"");
    for (int i = 0; i < Math.min(key.length, MAX_KEY_BYTES_SHOWN); i++) {
      boolean plain = key[i] >= ' ' && key[i] <= '~' && key[i] != '"' && key[i] != '\\';
      visible.append(plain ? (char) key[i] : String.format("\\x%02x", key[i]));
    }
    return visible + (key.length > MAX_KEY_BYTES_SHOWN ? "\"..." : "\"");
  }
}
