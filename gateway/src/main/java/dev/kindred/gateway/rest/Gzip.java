package dev.kindred.gateway.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Compresses a reply for a client that takes gzip. */
final class Gzip {
  private static final Pattern ACCEPTED =
      Pattern.compile("(?i)(?:^|,)\\s*gzip\\s*(?:$|,|;\\s*q=(?!0(?:\\.0*)?\\s*(?:$|,)))");

  private Gzip() {}

  static boolean isAccepted(@Nullable String acceptEncoding) {
    return acceptEncoding != null && ACCEPTED.matcher(acceptEncoding).find();
  }

  static Uni<FhirReply> ifAccepted(@Nullable String acceptEncoding, FhirReply reply) {
    if (reply.body().length == 0 || !isAccepted(acceptEncoding)) {
      return Uni.createFrom().item(reply);
    }
    return Offload.bySize(
        reply.body().length,
        () ->
            new FhirReply(reply.status(), reply.headers(), packed(reply.body()))
                .withHeader("Content-Encoding", "gzip"));
  }

  private static byte[] packed(byte[] body) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream(body.length / 4 + 64);
    try (GZIPOutputStream out = new GZIPOutputStream(packed, 8192)) {
      out.write(body);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }
}
