package dev.kindred.api.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of {@code $merge} (FHIR patient-operation-merge.html) or of {@code $unmerge}.
 *
 * @param result what the target Patient is to be, in the request's release
 * @param posted the Parameters as they came, which the reply repeats
 */
public record MergeRequest(
    Party source, Party target, @Nullable ObjectNode result, boolean preview, ObjectNode posted) {

  /**
   * One of the two patients.
   *
   * @param parameter the name of the parameter with the reference
   * @param reference null if only identifiers name the patient
   */
  public record Party(String parameter, @Nullable JsonNode reference, List<JsonNode> identifiers) {
    public boolean isGiven() {
      return reference != null || !identifiers.isEmpty();
    }

    private void requireGiven() {
      if (!isGiven()) {
        throw Refusal.ofParameter(
            IssueType.REQUIRED,
            parameter,
            "found none; allowed: it, or " + parameter + "-identifier");
      }
    }

    /** The identifiers, with the one that a literal reference may have beside it. */
    public List<JsonNode> allIdentifiers() {
      return Stream.concat(
              identifiers.stream(),
              Stream.ofNullable(reference == null ? null : reference.get("identifier")))
          .toList();
    }
  }

  public static MergeRequest of(FhirRequest request) {
    Interaction operation = request.route().interaction();
    ObjectNode posted = RequestBody.resource(request, "Parameters");
    WrongBase.validated(request, posted);
    Set<String> known = OperationDefinition.of(operation).inputs();
    for (JsonNode parameter : posted.path("parameter")) {
      String name = parameter.path("name").asText();
      if (!known.contains(name) && !Leniency.of(request).ignores(name)) {
        throw Refusal.ofParameter(
            IssueType.NOT_SUPPORTED,
            name,
            "unknown parameter for %s; %s"
                .formatted(operation.code(), Nearest.advice(name, known)));
      }
    }
    MergeRequest asked = of(posted, request.query());
    asked.source.requireGiven();
    if (operation == Interaction.MERGE) {
      asked.target.requireGiven();
    }
    return asked;
  }

  /** Of Parameters that the gateway has checked. */
  public static MergeRequest of(ObjectNode posted) {
    return of(posted, Query.EMPTY);
  }

  private static MergeRequest of(ObjectNode posted, Query query) {
    JsonNode result = single(posted, "result-patient", "resource");
    return new MergeRequest(
        party(posted, "source-patient"),
        party(posted, "target-patient"),
        result == null ? null : RequestBody.requireType(result.deepCopy(), "Patient"),
        isPreview(posted, query),
        posted);
  }

  /** If the URL and the body differ, nothing is changed. */
  private static boolean isPreview(JsonNode posted, Query query) {
    String inUrl = query.single("preview").orElse("false");
    if (!inUrl.equals("true") && !inUrl.equals("false")) {
      throw Refusal.invalid("preview", inUrl, "true, false");
    }
    JsonNode inBody = single(posted, "preview", "valueBoolean");
    return inUrl.equals("true") || (inBody != null && inBody.asBoolean());
  }

  private static Party party(JsonNode posted, String name) {
    JsonNode reference = single(posted, name, "valueReference");
    List<JsonNode> identifiers = all(posted, name + "-identifier", "valueIdentifier");

    for (JsonNode identifier : identifiers) {
      if (!identifier.has("system") || !identifier.has("value")) {
        throw Refusal.ofParameter(
            IssueType.REQUIRED,
            name + "-identifier",
            "found one without a system or a value; allowed: identifiers with both");
      }
    }
    return new Party(name, reference, identifiers);
  }

  private static @Nullable JsonNode single(JsonNode posted, String name, String element) {
    List<JsonNode> values = all(posted, name, element);
    if (values.size() > 1) {
      throw Refusal.ofParameter(IssueType.INVALID, name, "found several; allowed: one");
    }
    return values.isEmpty() ? null : values.get(0);
  }

  private static List<JsonNode> all(JsonNode posted, String name, String element) {
    List<JsonNode> values = new ArrayList<>();
    for (JsonNode parameter : posted.path("parameter")) {
      if (parameter.path("name").asText().equals(name)) {
        if (!parameter.has(element)) {
          throw Refusal.ofParameter(
              IssueType.INVALID, name, "found another kind of value; allowed: " + element);
        }
        values.add(parameter.path(element));
      }
    }
    return values;
  }
}
