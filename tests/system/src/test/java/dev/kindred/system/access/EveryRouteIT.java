package dev.kindred.system.access;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Guarded;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Walks the routes of the OpenAPI document, so that a new one is tried without being named. */
class EveryRouteIT {
  private static final String SECRET = "Secretname";
  private static final Set<String> METHODS = Set.of("get", "put", "post", "delete", "patch");
  private static final Pattern OPEN =
      Pattern.compile("/fhir/([\\w.]+/)?metadata|/fhir/\\.well-known/smart-configuration");

  private record Operation(String method, String path) {}

  private final FhirClient system = Guarded.system();
  private final String victim = Records.newPatient();
  private final Map<String, ObjectNode> records = new HashMap<>();
  private final List<Operation> operations = new ArrayList<>();

  @BeforeEach
  void storeAFamilyAndListTheRoutes() {
    for (String type : Records.TYPES) {
      ObjectNode record =
          Records.of(type, victim, Records.identifier(SECRET)).put("id", victim.substring(8));
      records.put(type, system.put(record).expect(201).json());
    }
    JsonNode paths =
        Guarded.anonymous().get("/openapi", "Accept", "application/json").json().path("paths");
    for (Map.Entry<String, JsonNode> path : paths.properties()) {
      path.getValue()
          .propertyStream()
          .map(Map.Entry::getKey)
          .filter(method -> METHODS.contains(method) && !OPEN.matcher(path.getKey()).matches())
          .forEach(
              method ->
                  operations.add(new Operation(method.toUpperCase(Locale.ROOT), path.getKey())));
    }
    assertThat(operations).hasSizeGreaterThan(100);
  }

  @Test
  void eachRouteNeedsAToken() {
    operations.forEach(operation -> send(Guarded.anonymous(), operation).expect(401));
  }

  @Test
  void eachRouteNeedsAScope() {
    FhirClient fhir = Guarded.withScopes("openid system/Observation.*");

    operations.forEach(operation -> send(fhir, operation).expect(403));
  }

  @Test
  void noRouteShowsOrChangesAnotherPatientsRecords() {
    FhirClient fhir = Guarded.patient(Records.newPatient());

    for (Operation operation : operations) {
      Reply reply = send(fhir, operation);

      assertThat(reply.status()).as("%s", reply).isLessThan(500);
      assertThat(reply.text()).as("%s", reply).doesNotContain(SECRET);
    }
    records.forEach(
        (type, record) -> assertThat(system.get(Records.path(record)).json()).isEqualTo(record));
    assertThat(system.find("?patient=" + victim)).hasSize(3);
  }

  /** Aims the operation at the victim's records as well as its path allows. */
  private Reply send(FhirClient fhir, Operation operation) {
    String id = victim.substring(8);
    String path =
        operation
            .path()
            .replace("{id}", operation.path().matches("/fhir/\\$.*") ? "" + UUID.randomUUID() : id)
            .replace("{type}", "List")
            .replace("{versionId}", "1");
    String type =
        Records.TYPES.stream()
            .filter(name -> path.startsWith("/fhir/" + name))
            .findFirst()
            .orElse("List");
    ObjectNode record = Records.of(type, victim).put("id", id);
    boolean conditional = path.endsWith(type) && !operation.method().equals("POST");
    String target =
        conditional
            ? path + "?_id=" + id
            : path.startsWith("/fhir/Patient/$") && !path.contains("$export")
                ? path + "?patient=" + victim
                : path;
    if (path.endsWith("_search")) {
      return fhir.postForm(target, "_id=" + id);
    }
    byte[] body =
        switch (operation.method()) {
          case "GET", "DELETE" -> new byte[0];
          case "PATCH" ->
              Json.bytes(
                  Json.object()
                      .putArray("patch")
                      .add(Records.object("'op':'remove','path':'/identifier'")));
          default ->
              path.contains("/" + id + "/$")
                  ? new byte[0]
                  : Json.bytes(path.equals("/fhir") ? transaction(record) : record);
        };
    return fhir.send(
        operation.method(),
        target,
        body,
        "Content-Type",
        operation.method().equals("PATCH") ? "application/json-patch+json" : FhirClient.FHIR_JSON);
  }

  private static ObjectNode transaction(ObjectNode record) {
    ObjectNode bundle = Json.resource("Bundle").put("type", "transaction");
    bundle.putArray("entry").add(Entries.of("PUT", Records.path(record), record));
    return bundle;
  }
}
