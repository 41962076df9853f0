package dev.kindred.gateway.page;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of the module {@code page}, each read when it is first asked for. */
final class PageFiles {
  private static final Pattern NAME = Pattern.compile("[a-z-]{1,40}\\.([a-z]+)");
  private static final Map<String, String> TYPES =
      Map.of("js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private record File(byte[] content, String tag) {}

  private final Map<String, File> loaded = new ConcurrentHashMap<>();

  Uni<FhirReply> index() {
    return reply("index.html", "text/html");
  }

  /** Any file but the index, which must not be served without its security policy. */
  Uni<FhirReply> get(String name) {
    Matcher parts = NAME.matcher(name);
    String type = parts.matches() ? TYPES.get(parts.group(1)) : null;
    return type == null ? Uni.createFrom().failure(missing(name)) : reply(name, type);
  }

  private Uni<FhirReply> reply(String name, String type) {
    File known = loaded.get(name);
    Uni<File> found =
        known != null
            ? Uni.createFrom().item(known)
            : Offload.always(() -> loaded.computeIfAbsent(name, PageFiles::read));
    return found.map(
        file ->
            FhirReply.of(200, file.content)
                .withHeader("Content-Type", type + "; charset=utf-8")
                .withHeader("ETag", "W/" + file.tag)
                .withHeader("Cache-Control", "no-cache"));
  }

  private static File read(String name) {
    try (InputStream in = PageFiles.class.getResourceAsStream("/kindred/page/" + name)) {
      if (in == null) {
        throw missing(name);
      }
      byte[] content = in.readAllBytes();
      return new File(content, "\"" + UUID.nameUUIDFromBytes(content) + "\"");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Refusal missing(String name) {
    return Refusal.of(404, IssueType.NOT_FOUND, "The page has no file " + Issue.quote(name));
  }
}
