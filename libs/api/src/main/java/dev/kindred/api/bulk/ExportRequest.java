package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Grant;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.history.History;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Target;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a kick-off asks for (Bulk Data, export.html).
 *
 * @param url the kick-off's own URL, which the manifest repeats
 * @param patientsOnly whether records that belong to no patient are left out
 */
public record ExportRequest(
    String url, Set<StoredType> types, @Nullable Instant since, boolean patientsOnly) {
  private static final Set<String> PARAMETERS = OperationDefinition.of(Interaction.EXPORT).inputs();
  private static final List<String> FORMATS =
      List.of("application/fhir+ndjson", "application/ndjson", "ndjson", "application/x-ndjson");

  public static ExportRequest of(FhirRequest request) {
    Leniency leniency = Leniency.of(request);
    Query given = request.query().and(inBody(request));
    Query query =
        leniency.screenTypes(leniency.screenNames(given, PARAMETERS, "$export").query()).query();
    String format = query.single("_outputFormat").orElse("ndjson");
    // An unescaped "+" in a URL arrives as a space.
    if (!FORMATS.contains(format.replace(' ', '+'))) {
      throw Refusal.invalid("_outputFormat", format, String.join(", ", FORMATS));
    }
    ExportRequest export =
        new ExportRequest(
            request.query().appendedTo(request.base() + request.route().path()),
            types(query, request.grant()),
            History.since(query).orElse(null),
            request.route().interaction().target() == Target.PATIENTS);
    String prefer = request.header("Prefer").orElse("");
    if (!prefer.toLowerCase(Locale.ROOT).contains("respond-async")) {
      throw Refusal.invalid("Prefer", prefer, "respond-async, as an export runs in the background");
    }
    return export;
  }

  private static Query inBody(FhirRequest request) {
    if (request.body().length == 0) {
      return Query.EMPTY;
    }
    ObjectNode body = RequestBody.resource(request, "Parameters");
    for (Map.Entry<String, JsonNode> property : body.properties()) {
      boolean isList = property.getKey().equals("parameter") && property.getValue().isArray();
      if (!isList
          && !Set.of("resourceType", "id", "meta", "language").contains(property.getKey())) {
        throw Refusal.ofElement(
            IssueType.STRUCTURE,
            "Parameters",
            "found " + Issue.quote(property.getKey()) + "; allowed: an array \"parameter\"");
      }
    }
    List<Query.Parameter> parameters = new ArrayList<>();
    for (JsonNode parameter : body.path("parameter")) {
      String name = parameter.path("name").asText();
      if (!PARAMETERS.contains(name)) {
        parameters.add(new Query.Parameter(name, parameter.toString()));
        continue;
      }
      List<JsonNode> values = PostedParameters.valuesOf(parameter);
      if (values.size() != 1 || !values.get(0).isTextual()) {
        throw Refusal.ofParameter(
            IssueType.INVALID,
            name,
            "found no single text; allowed: one valueString or valueInstant");
      }
      parameters.add(new Query.Parameter(name, values.get(0).asText()));
    }
    return new Query(parameters);
  }

  private static Set<StoredType> types(Query query, Grant grant) {
    Set<StoredType> types = EnumSet.noneOf(StoredType.class);
    for (String name : query.items("_type")) {
      types.add(StoredType.named(name.strip()).orElseThrow(() -> unknownType(name)));
    }
    if (types.isEmpty()) {
      types.addAll(grant.searchableTypes());
    }
    List<RequiredScope> needs = RequiredScope.toSearch(types);
    grant.require(needs);
    if (needs.stream().map(grant::role).distinct().count() > 1) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          "_type",
          "the token's scopes on these types are of different levels, and so reach different records; export them apart");
    }
    return types;
  }

  private static Refusal unknownType(String name) {
    return Refusal.ofParameter(
        IssueType.NOT_SUPPORTED,
        "_type",
        "found " + Issue.quote(name) + "; " + Nearest.advice(name, StoredType.names()));
  }

  public ObjectNode encode() {
    ObjectNode json = Json.object().put("url", url).put("patientsOnly", patientsOnly);
    types.forEach(type -> json.withArrayProperty("types").add(type.fhirName()));
    return since == null ? json : json.put("since", since.toString());
  }

  public static ExportRequest decode(JsonNode json) {
    Set<StoredType> types = EnumSet.noneOf(StoredType.class);
    json.path("types").forEach(name -> StoredType.named(name.asText()).ifPresent(types::add));
    return new ExportRequest(
        json.path("url").asText(),
        types,
        json.has("since") ? Instant.parse(json.path("since").asText()) : null,
        json.path("patientsOnly").asBoolean());
  }
}
