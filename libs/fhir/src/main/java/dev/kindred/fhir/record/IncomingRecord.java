package dev.kindred.fhir.record;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.release.Conversion;

/**
 * A record on its way in, as the client wrote it and as it is stored and indexed.
 *
 * @param r5 the very same tree if the client wrote R5
 */
public record IncomingRecord(Release release, ObjectNode sent, ObjectNode r5) {
  /** Takes a resource that is valid in its release. */
  public static IncomingRecord of(ObjectNode sent, Release release) {
    return new IncomingRecord(
        release,
        sent,
        release == Release.R5 ? sent : Conversion.convert(sent, release, Release.R5));
  }

  /** Its {@link StoredBody}, which has the original too if no conversion would bring that back. */
  public byte[] stored() {
    return release == Release.R5 || Conversion.comesBackEqual(sent, release, r5, Release.R5)
        ? StoredBody.of(r5)
        : KeptOriginal.appended(StoredBody.of(r5), release, StoredBody.of(sent));
  }
}
