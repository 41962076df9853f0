package dev.kindred.system.docs;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.system.harness.ShownReply;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.system.harness.WalkThrough;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The manual's requests get the replies that it shows. */
class WalkThroughIT {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "README.md",
        "docs/use/api.md",
        "docs/use/clients.md",
        "docs/use/subscriptions.md",
        "docs/use/search.md",
        "docs/use/writes.md",
        "docs/use/family.md",
        "docs/use/reading.md",
        "docs/use/validation.md",
        "docs/use/releases.md",
        "docs/use/bulk.md",
        "docs/use/ingest.md",
        "docs/use/merge.md",
        "docs/operate/security.md",
        "docs/operate/access.md"
      })
  void theRepliesAreAsShown(String page) throws Exception {
    WalkThrough.replay(
        page, Stacks.shared().fhir(), folder, "HOOK=" + Subscriber.PREFIX + "manual");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"a\":\"y…\"}", "{\"b\":[1]}", "{\"b\":[2,1]}", "{\"c\":\"…\"}"})
  void aReplyShownWronglyIsNoticed(String shown) {
    assertThatThrownBy(() -> ShownReply.assertShows(shown, "{\"a\":\"xy\",\"b\":[1,2]}"))
        .isInstanceOf(AssertionError.class);
  }
}
