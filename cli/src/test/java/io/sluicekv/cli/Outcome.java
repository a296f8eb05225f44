package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;

/** What one run of the command, in this process, printed and returned. */
record Outcome(int code, byte[] bytes, String err) {
  static Outcome sluice(Object... args) {
    return run(new byte[0], false, args);
  }

  static Outcome sluiceFed(byte[] input, Object... args) {
    return run(input, false, args);
  }

  static Outcome sluiceOnTerminal(Object... args) {
    return run(new byte[0], true, args);
  }

  private static String[] words(Object... args) {
    return Arrays.stream(args).map(Object::toString).toArray(String[]::new);
  }

  String out() {
    return new String(bytes, UTF_8);
  }

  JsonNode json() throws IOException {
    return new ObjectMapper().readTree(bytes);
  }

  /** Checks that it succeeded with nothing on standard error, and returns its result. */
  String ok() {
    assertThat(err).isEmpty();
    assertThat(code).isZero();
    return out();
  }

  /** Checks that it failed with one line on standard error that holds all of {@code parts}. */
  Outcome failed(int expectedCode, String... parts) {
    assertThat(err).startsWith("sluice: ").hasLineCount(1).contains(parts);
    assertThat(err).doesNotContain("Exception");
    assertThat(code).as(err).isEqualTo(expectedCode);
    return this;
  }

  private static Outcome run(byte[] input, boolean terminal, Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console = new Console(new ByteArrayInputStream(input), out, err, terminal, terminal);
    int code = Main.run(console, words(args));
    return new Outcome(code, out.toByteArray(), err.toString(UTF_8));
  }
}
