package dev.kindred.system.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.clients.ServedDocument.Operation;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the documents and their page are served, and what the server does for generated clients. */
class OpenApiIT {
  private final FhirClient fhir = Stacks.shared().fhir();

  @ParameterizedTest
  @CsvSource({"/openapi, openapi.json", "/openapi/r4, openapi-r4.json"})
  void servesTheCommittedDocumentUnderItsOwnAddress(String at, String file) throws IOException {
    String committed =
        Files.readString(Checkout.root().resolve("gateway/src/main/resources/META-INF/" + file));

    Reply proxied = fhir.get(at, "X-Forwarded-Host", "api.example", "X-Forwarded-Prefix", "/kin");
    assertThat(proxied.json().at("/servers/0/url").asText()).isEqualTo("http://api.example/kin");
    for (String path : List.of(at, at + ".json", at + ".yaml")) {
      String served = fhir.get(path).expect(200).text();
      assertThat(served.equals(committed.replace("http://127.0.0.1:8080", fhir.origin())))
          .as(path)
          .isTrue();
    }
  }

  @Test
  void refusesAnUnknownStyleOrRelease() {
    fhir.get("/openapi?schemas=strict").expectRefusal(400, "schemas", "open, closed, shallow");
    fhir.get("/openapi/stu3").expect(404);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/openapi", "/openapi/r4"})
  void onlyTheShallowStyleLeavesExtensionsUnexplained(String at) {
    String extension = "#/components/schemas/Extension\"";

    assertThat(fhir.get(at + "?schemas=shallow").expect(200).text().contains(extension)).isFalse();
    assertThat(fhir.get(at + "?schemas=closed").expect(200).text().contains(extension)).isTrue();
  }

  @Test
  void swaggerUiComesFromTheGatewayAlone() {
    String page = fhir.get("/swagger-ui/").expect(200).text();
    List<String> files =
        Pattern.compile("(?:src|href)=[\"']([^\"']+)")
            .matcher(page)
            .results()
            .map(link -> link.group(1))
            .filter(link -> !link.equals("/swagger-ui"))
            .toList();

    assertThat(page).contains("../openapi").doesNotContain("https://", "http://");
    assertThat(files)
        .anyMatch(file -> file.endsWith("swagger-ui-bundle.js"))
        .allSatisfy(file -> fhir.get("/swagger-ui/" + file).expect(200));
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4"})
  void describesEverySearchParameterThatTheServerDeclares(Release release) {
    ServedDocument document = new ServedDocument(fhir, release);
    List<JsonNode> types =
        fhir.at(release)
            .get("metadata")
            .json()
            .at("/rest/0/resource")
            .valueStream()
            .filter(type -> type.has("searchParam"))
            .toList();

    assertThat(types).hasSizeGreaterThanOrEqualTo(8);
    for (JsonNode type : types) {
      Operation search = document.operation("search" + type.path("type").asText());
      assertThat(document.queryParameters(search))
          .as(search.id())
          .containsAll(type.path("searchParam").findValuesAsText("name"));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4"})
  void knowsEveryParameterThatItDescribes(Release release) {
    ServedDocument document = new ServedDocument(fhir, release);
    for (Operation operation : document.operations()) {
      if (operation.method().equals("GET") && !operation.path().contains("{type}")) {
        for (String name : document.queryParameters(operation)) {
          assertThat(isUnknown(operation, name)).as("%s of %s", name, operation.id()).isFalse();
        }
      }
    }
    assertThat(isUnknown(document.operation("searchList"), "heading")).isTrue();
    assertThat(isUnknown(document.operation("getPedigree"), "heading")).isTrue();
  }

  private boolean isUnknown(Operation operation, String name) {
    String path = operation.path().replaceAll("\\{\\w+}", "1");
    Reply reply = fhir.get(path + "?" + name + "=1");
    return reply.status() == 400
        && reply.text().matches("(?is).*unknown (search parameter|parameter|modifier).*");
  }

  @Test
  void unsetPropertiesAreDroppedFromPlainJsonOnly() {
    String name = "'name':[{'given':[null,'Ann'],'_given':[{'id':'a','extension':[%s]},null]%s}]";
    String extension = "{'url':'urn:example:x','valueString':'[]'}";
    String clean = "{'resourceType':'Patient'," + name.formatted(extension, "") + "}";
    String unset =
        "{'resourceType':'Patient','gender':null,'link':[],"
            + name.formatted(extension, ",'prefix':[],'period':null")
            + "}";

    ObjectNode stored = post(unset, "application/json; charset=utf-8").expect(201).json();

    assertThat(Records.content(stored)).isEqualTo(JsonReader.read(clean.replace('\'', '"')));
    post(unset, FhirClient.FHIR_JSON).expectRefusal(400, "Patient.gender", "Patient.link");
    post("{'resourceType':'List','status':null,'mode':'working'}", "application/json")
        .expectRefusal(400, "List.status", "required");
  }

  private Reply post(String json, String mediaType) {
    String type = json.split("'", -1)[3];
    return fhir.send(
        "POST", type, json.replace('\'', '"').getBytes(UTF_8), "Content-Type", mediaType);
  }
}
