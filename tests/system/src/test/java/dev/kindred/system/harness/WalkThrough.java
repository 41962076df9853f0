package dev.kindred.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Runs a page's {@code curl} commands with bash, and compares the replies with those it shows. */
public final class WalkThrough {
  private static final String DOCUMENTED_ORIGIN = "http://127.0.0.1:8080";
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```\\w*\n(.*?)^```$");
  private static final Predicate<String> COMMAND = Pattern.compile("^(curl|jq) ").asPredicate();

  private WalkThrough() {}

  /**
   * The commands get the client's token and the variables ({@code name=value}), and run in the
   * folder.
   */
  public static void replay(String page, FhirClient server, Path folder, String... variables)
      throws IOException {
    String text = Files.readString(Checkout.root().resolve(page));
    List<String> blocks = BLOCK.matcher(text).results().map(block -> block.group(1)).toList();

    assertThat(blocks).anyMatch(COMMAND);
    for (int i = 0; i < blocks.size(); i++) {
      if (COMMAND.test(blocks.get(i))) {
        // Any other address must be one that jq takes from an earlier reply.
        assertThat(blocks.get(i)).containsAnyOf(DOCUMENTED_ORIGIN, "\"$(jq ");
        ShownReply.assertShows(
            blocks.get(i + 1).replace(DOCUMENTED_ORIGIN, server.origin()),
            run(
                blocks.get(i).replace(DOCUMENTED_ORIGIN, server.origin()),
                server,
                folder,
                variables));
      }
    }
  }

  /** Runs a script in which {@code curl} sends the client's token, and returns all it printed. */
  public static String run(String script, FhirClient server, Path folder, String... variables)
      throws IOException {
    Files.writeString(
        folder.resolve(".curlrc"),
        server.token().map(token -> "header = \"Authorization: Bearer " + token + "\"").orElse(""));
    List<String> command =
        new ArrayList<>(List.of("env", "no_proxy=127.0.0.1", "CURL_HOME=" + folder));
    command.addAll(List.of(variables));
    command.addAll(List.of("bash", "-ec", "exec 2>&1; cd \"$CURL_HOME\"\n" + script));
    Tools.Outcome outcome = Tools.run(command);
    assertThat(outcome.status()).as("%s%n%s", script, outcome.output()).isZero();
    return outcome.output();
  }
}
