package dev.kindred.gateway.rest;

import dev.kindred.api.rest.AcceptHeader;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.GzipCodec;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/** Compresses a reply for a client that takes gzip. */
final class Gzip {

  private Gzip() {}

  static boolean isAccepted(@Nullable String acceptEncoding) {
    return AcceptHeader.of(acceptEncoding).names("gzip"::equals);
  }

  static Uni<FhirReply> ifAccepted(@Nullable String acceptEncoding, FhirReply reply) {
    if (reply.body().length == 0 || !isAccepted(acceptEncoding)) {
      return Uni.createFrom().item(reply);
    }
    GzipCodec packer = new GzipCodec(Deflater.DEFAULT_COMPRESSION);
    return Offload.bySize(
        reply.body().length,
        () ->
            new FhirReply(reply.status(), reply.headers(), packer.pack(reply.body(), true))
                .withHeader("Content-Encoding", "gzip"));
  }
}
