package dev.kindred.gateway.ingest;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.record.Ids;

/**
 * Where a resource stands in a body.
 *
 * @param number that of its line, or in a body that is one Bundle that of its entry, from 1
 */
record Place(long number, String text) {
  static Place ofLine(long number) {
    return new Place(number, "Line " + number);
  }

  static Place ofEntry(long number) {
    return new Place(number, "Entry " + number);
  }

  /** An entry of the Bundle that stands here. */
  Place entry(long place) {
    return new Place(number, text + ": entry " + place);
  }

  /** With the name that the source has for it. */
  Place naming(String type, String id) {
    return new Place(
        number,
        text
            + ": "
            + (id.isEmpty()
                ? type
                : Ids.isValid(id) ? type + "/" + id : Issue.quote(type + "/" + id)));
  }
}
