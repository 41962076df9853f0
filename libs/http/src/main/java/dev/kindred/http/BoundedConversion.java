package dev.kindred.http;

import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.definitions.Release;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/**
 * Runs work that converts records between releases, within the bounds on memory and on an event
 * loop's time.
 */
public final class BoundedConversion {
  /** A conversion holds the tree that it reads and the one that it writes. */
  private static final int TREES_TO_READ = 2;

  /** A write also converts back, to learn whether the original has to be kept. */
  private static final int TREES_TO_WRITE = 3;

  /** As much as a query may bring back unclaimed. */
  private static final int UNCLAIMED = 128 << 10;

  private BoundedConversion() {}

  /** Work that puts stored records of this size into the reply. In R5 that is a mere copy. */
  public static <T> Uni<T> forReply(FhirRequest request, long bytes, Supplier<T> work) {
    if (request.replyRelease() != Release.R5 && bytes > UNCLAIMED) {
      request.memory().grow(bytes);
    }
    return afterWrite(request, bytes, work);
  }

  /** The same once a write may be committed, when a lack of room must not refuse it any more. */
  public static <T> Uni<T> afterWrite(FhirRequest request, long bytes, Supplier<T> work) {
    return request.replyRelease() == Release.R5
        ? Uni.createFrom().item(work)
        : Offload.parsing(bytes * TREES_TO_READ, work);
  }

  /** Work that parses, checks and perhaps converts what a client sent. */
  public static <T> Uni<T> ofRequest(FhirRequest request, long bytes, Supplier<T> work) {
    if (request.release() == Release.R5 && request.replyRelease() == Release.R5) {
      return Offload.parsing(bytes, work);
    }
    if (bytes > UNCLAIMED) {
      request.memory().grow(bytes);
    }
    return Offload.parsing(bytes * TREES_TO_WRITE, work);
  }
}
