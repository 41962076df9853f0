package dev.kindred.store.records;

import dev.kindred.fhir.record.StoredType;

/** A record's type and id. */
public record RecordName(StoredType type, String id) {
  public String reference() {
    return type.fhirName() + "/" + id;
  }
}
