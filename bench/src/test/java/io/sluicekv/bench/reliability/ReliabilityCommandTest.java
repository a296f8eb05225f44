package io.sluicekv.bench.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluicekv.bench.BenchCommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ReliabilityCommandTest {
  // Table 3 of the paper, by rows: 16, 32 and 64 MB.
  private static final double[] PAPER_HOURS = {
    1.25e4, 5.21e7, 6.70e5, 4.53e7, 6.25e3, 2.60e7, 6.36e5, 3.86e7, 3.13e3, 1.30e7, 5.77e5, 2.98e7
  };
  private static final double[] PAPER_DOLLARS = {
    912, 1792, 151, 1023, 1792, 3552, 159, 1903, 3552, 7072, 175, 3663
  };

  private final StringWriter output = new StringWriter();
  @TempDir Path folder;

  @Test
  void theDefaultsGiveThePapersTableWithinOnePercent() throws IOException {
    JsonNode results = report("").get("results");

    assertThat(results).hasSize(PAPER_HOURS.length);
    for (int i = 0; i < PAPER_HOURS.length; i++) {
      assertThat(results.get(i).get("mttdlHours").asDouble())
          .isCloseTo(PAPER_HOURS[i], withinPercentage(1));
      assertThat(results.get(i).get("costDollars").asDouble())
          .isCloseTo(PAPER_DOLLARS[i], withinPercentage(1));
    }
    assertThat(output.toString()).containsPattern("16 MiB +rapid-nvram +4.53e\\+07");
  }

  @Test
  void takesTheUsersOwnFigures() throws IOException {
    JsonNode report =
        report(
            "--write-cache 2GiB --module 1GiB --read-cache 0 --nvram-mttf 1000 --mttr 10"
                + " --nvram-price 0.25 --buffer-modules 4");
    JsonNode results = report.get("results");

    assertThat(report.at("/assumptions/repairHours").asDouble()).isEqualTo(10);
    assertThat(results.at("/0/mttdlHours").asDouble()).isEqualTo(500);
    assertThat(results.at("/1/costDollars").asDouble()).isEqualTo(1024);
    // A buffer larger than the primary holds every copy, so the disk does not count.
    assertThat(results.at("/3/mttdlHours").asDouble()).isCloseTo(12_500, withinPercentage(0.001));
  }

  @ParameterizedTest
  @CsvSource({
    "--mttr, 0",
    "--disk-mttf, NaN",
    "--dram-price, -1",
    "--ups-mttf, long",
    "--write-cache, 0",
    "--module, 0"
  })
  void refusesAFigureThatMakesNoSense(String option, String value) {
    assertThat(run("reliability", option, value)).isEqualTo(2);
    assertThat(output.toString().lines().findFirst().orElseThrow()).contains(option);
  }

  private JsonNode report(String options) throws IOException {
    Path json = folder.resolve("report.json");
    String[] args = ("reliability --json - " + options).strip().split(" ");
    args[2] = json.toString();
    assertThat(run(args)).as(output.toString()).isZero();
    return new ObjectMapper().readTree(json.toFile());
  }

  private int run(String... args) {
    PrintWriter writer = new PrintWriter(output, true);
    return new CommandLine(new BenchCommand()).setOut(writer).setErr(writer).execute(args);
  }
}
