package dev.kindred.system.early;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Reply;
import java.util.List;
import java.util.stream.Collectors;

/** Reads the replies of the releases before DSTU2. */
final class Early {
  private Early() {}

  static String id(Reply written) {
    return requireNonNull(written.header("Location")).replaceFirst(".*/([^/]+)/_history/.*", "$1");
  }

  /** The ids in a Bundle or a feed. */
  static List<String> ids(Reply found) {
    return found.entries().stream()
        .map(
            entry ->
                entry.at("/resource/id").asText(entry.path("id").asText().replaceFirst(".*/", "")))
        .toList();
  }

  static void expectRefusal(Reply reply, int status, String... mentions) {
    assertThat(
            reply.expect(status).errors().stream()
                .map(issue -> issue.path("details").asText())
                .collect(Collectors.joining("\n")))
        .contains(mentions);
  }
}
