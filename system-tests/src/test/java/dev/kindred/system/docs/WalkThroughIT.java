package dev.kindred.system.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.system.harness.Checkout;
import dev.kindred.system.harness.Stacks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs a page's {@code curl} commands with bash, and compares the replies with those it shows. */
class WalkThroughIT {
  private static final String DOCUMENTED_ORIGIN = "http://127.0.0.1:8080";
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```\\w*\n(.*?)^```$");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "README.md",
        "docs/api.md",
        "docs/search.md",
        "docs/bulk.md",
        "docs/built-in-profiles.md",
        "docs/family.md",
        "docs/pedigree.md",
        "docs/clients.md",
        "docs/formats.md",
        "docs/releases.md",
        "docs/early-releases.md",
        "docs/writes.md",
        "docs/sync.md",
        "docs/audit.md",
        "docs/profiles.md",
        "docs/search-parameters.md",
        "docs/bundles.md"
      })
  void theRepliesAreAsShown(String page) throws Exception {
    String text = Files.readString(Checkout.root().resolve(page));
    List<String> blocks = BLOCK.matcher(text).results().map(block -> block.group(1)).toList();
    String origin = Stacks.shared().fhir().origin();

    assertThat(blocks).anyMatch(block -> block.startsWith("curl "));
    for (int i = 0; i < blocks.size(); i++) {
      if (blocks.get(i).startsWith("curl ")) {
        assertThat(blocks.get(i)).contains(DOCUMENTED_ORIGIN);
        ShownReply.assertShows(
            blocks.get(i + 1).replace(DOCUMENTED_ORIGIN, origin),
            run(blocks.get(i).replace(DOCUMENTED_ORIGIN, origin)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"a\":\"y…\"}", "{\"b\":[1]}", "{\"b\":[2,1]}", "{\"c\":\"…\"}"})
  void aReplyShownWronglyIsNoticed(String shown) {
    assertThatThrownBy(() -> ShownReply.assertShows(shown, "{\"a\":\"xy\",\"b\":[1,2]}"))
        .isInstanceOf(AssertionError.class);
  }

  private String run(String command) throws IOException, InterruptedException {
    Path script = Files.writeString(folder.resolve("command"), command);
    Path output = folder.resolve("output");
    ProcessBuilder builder =
        new ProcessBuilder("bash", "-e", script.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    builder.environment().put("no_proxy", "127.0.0.1");
    Process bash = builder.start();
    try {
      assertThat(bash.waitFor(1, TimeUnit.MINUTES)).as(command).isTrue();
      assertThat(bash.exitValue()).as(command).isZero();
      return Files.readString(output);
    } finally {
      bash.descendants().forEach(ProcessHandle::destroyForcibly);
      bash.destroyForcibly();
    }
  }
}
