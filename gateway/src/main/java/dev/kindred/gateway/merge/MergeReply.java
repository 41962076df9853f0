package dev.kindred.gateway.merge;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.MergePart;
import dev.kindred.api.merge.Retired;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.ReleaseOutcome;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;

/** The Parameters that answer a merge or an unmerge (FHIR patient-operation-merge.html). */
final class MergeReply {
  private MergeReply() {}

  static FhirReply of(FhirRequest request, MergePart.Kind kind, MergePart done) {
    ObjectNode reply = Json.resource("Parameters");
    ArrayNode parameters = reply.putArray("parameter");
    if (request.release() == request.replyRelease()) {
      parameters
          .addObject()
          .put("name", "input")
          .set("resource", JsonReader.readTrusted(done.parameters));
    }
    List<Issue> issues = new ArrayList<>(new LinkedHashSet<>(done.issues));
    issues.add(Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, summary(kind, done)));
    for (String record : done.writtenSince) {
      String fate =
          done.moved.contains(record)
              ? "goes back as it now is"
              : "stays with " + Retired.name(done.target());
      issues.add(
          Issue.general(
              Severity.WARNING,
              IssueType.INFORMATIONAL,
              record + " was written since the merge, and " + fate + "; check whose it is"));
    }
    parameters
        .addObject()
        .put("name", "outcome")
        .set("resource", ReleaseOutcome.of(OperationOutcome.of(issues), request.replyRelease()));
    if (done.patientInReply.length > 0) {
      ObjectNode patient = JsonReader.readTrusted(done.patientInReply);
      if (done.preview
          && patient
              .withObjectProperty("meta")
              .remove(List.of("versionId", "lastUpdated"))
              .isEmpty()) {
        patient.remove("meta");
      }
      parameters.addObject().put("name", "result").set("resource", patient);
    }
    done.writtenSince.forEach(
        record ->
            parameters
                .addObject()
                .put("name", "written-since")
                .putObject("valueReference")
                .put("reference", record));
    return FhirReply.of(200, reply);
  }

  private static String summary(MergePart.Kind kind, MergePart done) {
    return "%s%s is %s %s, with %s %s"
        .formatted(
            done.preview ? "Preview only, nothing is changed. " : "",
            Retired.name(done.source()),
            kind == MergePart.Kind.MERGE ? "merged into" : "parted from",
            Retired.name(done.target()),
            done.moved.size(),
            done.moved.size() == 1 ? "record" : "records");
  }
}
