package dev.kindred.gateway.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.ingest.SourceIds;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.StoredType;

/** The system that an ingest's records come from, and the release that they are in. */
record Source(SourceIds ids, LocalBases bases, Release release) {
  /** Whether resources of this type go to a service. */
  static boolean isKept(String type) {
    return StoredType.named(type).isPresent() || type.equals(IngestLine.CONDITION);
  }

  /** The literal reference here to a resource of the source, stored or not. */
  String reference(String type, String idThere) {
    if (StoredType.named(type).isPresent()) {
      return type + "/" + ids.of(type, idThere);
    }
    // A relative reference with such an id could not be searched for.
    return (Ids.isValid(idThere) ? "" : ids.base() + "/") + type + "/" + idThere;
  }
}
