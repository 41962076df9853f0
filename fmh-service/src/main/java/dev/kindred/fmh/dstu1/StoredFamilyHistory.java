package dev.kindred.fmh.dstu1;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.TargetState;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.AssembledFamilyHistory;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.Timestamps;
import dev.kindred.fhir.record.VersionStamp;
import java.time.Instant;
import java.util.Map;

/**
 * One FamilyHistory as it is stored now.
 *
 * @param members the members of the List's own patient, by id
 * @param labels the bits of the List's and the members' security labels, by reference
 * @param versionId the List's version, with a suffix once a member has changed without the List
 */
record StoredFamilyHistory(
    VersionStamp list,
    Map<String, VersionStamp> members,
    Map<String, Integer> labels,
    AssembledFamilyHistory assembled,
    String versionId,
    Instant updated,
    long size) {

  /** As every record is until its reply is rendered, it is stamped in DSTU1 too. */
  byte[] resource(Release release) {
    ObjectNode history = assembled.history(release);
    ObjectNode stamped = Json.resource(FamilyHistoryHead.TYPE).put("id", list.id());
    ObjectNode meta =
        stamped
            .putObject("meta")
            .put("versionId", versionId)
            .put("lastUpdated", new VersionStamp(list.type(), list.id(), 0, updated).lastUpdated());
    if (history.remove("meta") instanceof ObjectNode rest) {
      meta.setAll(rest);
    }
    return Json.bytes(stamped.setAll(history));
  }

  String reference() {
    return FamilyHistoryHead.TYPE + "/" + list.id();
  }

  /** With the headers that name this version. A DSTU1 client has no other way to learn it. */
  FhirReply named(FhirReply reply, String base) {
    return reply
        .withHeader("ETag", "W/\"" + versionId + "\"")
        .withHeader("Last-Modified", Timestamps.httpDate(updated))
        .withHeader("Content-Location", url(base));
  }

  String url(String base) {
    return base + "/" + reference() + "/_history/" + versionId;
  }

  TargetState state() {
    return new TargetState(true, versionId, updated);
  }
}
