package dev.kindred.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Runs a page's {@code curl} commands with bash, and compares the replies with those it shows. */
public final class WalkThrough {
  private static final String DOCUMENTED_ORIGIN = "http://127.0.0.1:8080";
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```\\w*\n(.*?)^```$");

  private WalkThrough() {}

  /** The commands get the client's token, and run in the folder. */
  public static void replay(String page, FhirClient server, Path folder) throws IOException {
    String text = Files.readString(Checkout.root().resolve(page));
    List<String> blocks = BLOCK.matcher(text).results().map(block -> block.group(1)).toList();

    assertThat(blocks).anyMatch(block -> block.startsWith("curl "));
    for (int i = 0; i < blocks.size(); i++) {
      if (blocks.get(i).startsWith("curl ")) {
        assertThat(blocks.get(i)).contains(DOCUMENTED_ORIGIN);
        ShownReply.assertShows(
            blocks.get(i + 1).replace(DOCUMENTED_ORIGIN, server.origin()),
            run(blocks.get(i).replace(DOCUMENTED_ORIGIN, server.origin()), server, folder));
      }
    }
  }

  /** Runs a script in which {@code curl} sends the client's token, and returns all it printed. */
  public static String run(String script, FhirClient server, Path folder) throws IOException {
    Files.writeString(
        folder.resolve(".curlrc"),
        server.token().map(token -> "header = \"Authorization: Bearer " + token + "\"").orElse(""));
    Tools.Outcome outcome =
        Tools.run(
            List.of(
                "env",
                "no_proxy=127.0.0.1",
                "CURL_HOME=" + folder,
                "bash",
                "-ec",
                "exec 2>&1; cd \"$CURL_HOME\"\n" + script));
    assertThat(outcome.status()).as("%s%n%s", script, outcome.output()).isZero();
    return outcome.output();
  }
}
