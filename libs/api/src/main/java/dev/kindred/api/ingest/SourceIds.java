package dev.kindred.api.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * Gives each record of a source its id here. That follows from the source, the type and the id
 * there alone, so a link needs no look-up, and holds whichever end comes first.
 */
public final class SourceIds {
  private final String base;
  private final boolean sharesPatients;

  public SourceIds(String source, LocalBases bases) {
    base = source.replaceFirst("/$", "");
    sharesPatients = bases.resolve(base + "/Patient/1").local();
  }

  /** The source, without a final slash. */
  public String base() {
    return base;
  }

  /** The key that stands in for the source's patient with an identifier, until one is known. */
  public String standIn(JsonNode identifier) {
    return PatientKey.ofId(
            of(
                IngestLine.LOOKUP,
                identifier.path("system").asText() + "|" + identifier.path("value").asText()))
        .text();
  }

  /** The Patients of a local base keep their ids, by which tokens and other records name them. */
  public String of(String type, String idThere) {
    if (sharesPatients && type.equals("Patient") && Ids.isValid(idThere)) {
      return idThere;
    }
    return DigestUtils.sha256Hex(base + " " + type + "/" + idThere).substring(0, 32);
  }
}
