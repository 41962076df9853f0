package dev.kindred.system.profiles;

import static dev.kindred.testing.Profiles.claiming;
import static dev.kindred.testing.Profiles.sample;
import static dev.kindred.testing.Profiles.url;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Users' StructureDefinitions, ValueSets and CodeSystems over REST. */
class DefinitionsIT {
  private static final String XML = "application/fhir+xml";
  private static final String AU =
      "https://aehrc.com/fhir/StructureDefinition/AUPrimaryCareFamilyMemberHistory";

  private final FhirClient fhir = Stacks.shared().fhir();

  @ParameterizedTest
  @CsvSource({
    "StructureDefinition, /fhir/",
    "StructureDefinition, /fhir/r4/",
    "ValueSet, /fhir/",
    "ValueSet, /fhir/r4/",
    "CodeSystem, /fhir/",
    "CodeSystem, /fhir/r4/"
  })
  void oneWithoutANameIsCreatedFoundReplacedAndDeleted(String type, String base) {
    ObjectNode sent = sample(type);
    ObjectNode stored = fhir.send("POST", base + type, Json.bytes(sent)).expect(201).json();
    String path = base + Records.path(stored);

    assertThat(Records.content(fhir.get(path).expect(200).json())).isEqualTo(Records.content(sent));
    assertThat(fhir.get(path + "?_format=xml").expect(200).text()).contains("<" + type, url(sent));
    assertThat(fhir.find(base + type + "?url=" + url(sent))).containsExactly(Records.id(stored));
    assertThat(fhir.find(base + type + "?url=" + url(sent) + "&version=2")).isEmpty();
    assertThat(fhir.send("POST", base + type, Json.bytes(sent)).expect(200).json())
        .isEqualTo(stored);

    byte[] second = Json.bytes(stored.deepCopy().put("version", "2"));
    fhir.send("PUT", path, second, "If-Match", "W/\"7\"").expectRefusal(412, "version 1");
    assertThat(fhir.send("PUT", path, second).expect(200).header("ETag")).isEqualTo("W/\"2\"");
    assertThat(fhir.find(base + type + "?url=" + url(sent) + "|2")).hasSize(1);

    fhir.delete(path).expect(204);
    fhir.get(path).expectRefusal(410, "deleted");
    assertThat(fhir.find(base + type + "?url=" + url(sent))).isEmpty();
  }

  @Test
  void definitionsLoadInAnyOrder() {
    ObjectNode codes = sample("CodeSystem");
    ObjectNode valueSet =
        Profiles.definition("ValueSet", "'compose':{'include':[{'system':'" + url(codes) + "'}]}");
    ObjectNode parent =
        Profiles.on(
            "Patient",
            "maritalStatus",
            "'binding':{'strength':'required','valueSet':'" + url(valueSet) + "'}");
    ObjectNode child =
        Profiles.on("Patient", "gender", "'min':1").put("baseDefinition", url(parent));

    Reply loaded =
        Bundles.send(
            fhir, "batch", Stream.of(child, parent, valueSet, codes).map(Bundles::put).toList());

    assertThat(Bundles.statuses(loaded)).containsExactly(201, 201, 201, 201);
    ObjectNode patient = claiming(url(child), Records.minimal("Patient"));
    fhir.post(Records.with(patient, "'maritalStatus':" + Records.concept(url(codes), "a")))
        .expect(201);
    fhir.post(Records.with(patient, "'maritalStatus':" + Records.concept(url(codes), "b")))
        .expectRefusal(422, "maritalStatus");
  }

  @Test
  void largeDefinitionsReachTheOtherService() {
    Random random = new Random(14);
    ObjectNode profile = Profiles.needingIdentifier("RelatedPerson");
    for (String element : List.of("description", "purpose", "copyright")) {
      byte[] noise = new byte[700_000];
      random.nextBytes(noise);
      profile.put(element, Base64.getEncoder().encodeToString(noise));
    }

    fhir.put(profile, "Prefer", "return=minimal").expect(201);

    fhir.post(claiming(url(profile), Records.minimal("RelatedPerson")))
        .expectRefusal(422, "identifier");
    assertThat(Records.content(fhir.get(Records.path(profile)).json()))
        .isEqualTo(Records.content(profile));
    fhir.delete(Records.path(profile)).expect(204);
  }

  @Test
  void aUsersDefinitionStandsInForABuiltInOneUntilItIsDeleted() {
    ObjectNode own =
        Profiles.needingIdentifier("FamilyMemberHistory")
            .put("url", AU)
            .put("fhirVersion", "4.0.1");
    ObjectNode record =
        claiming(AU, Records.history(Records.newPatient(), Records.identifier("1")));

    fhir.put(own).expect(201);
    try {
      assertThat(fhir.find("StructureDefinition?url=" + AU)).containsExactly(Records.id(own));
      fhir.post(record).expect(201);
    } finally {
      fhir.delete(Records.path(own)).expect(204);
    }
    fhir.post(record).expectRefusal(422, AU);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/fhir/", "/fhir/r4/"})
  void publishersFilesLoadUnchanged(String base) throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(Checkout.shared("examples/profiles"))) {
      files =
          all.filter(
                  file ->
                      file.getFileName()
                          .toString()
                          .matches("(StructureDefinition|ValueSet|CodeSystem|zib|nl-core|ext)-.*"))
              .sorted()
              .toList();
    }
    assertThat(files).hasSizeGreaterThan(30);
    List<String> stored = new ArrayList<>();
    try {
      for (Path file : files) {
        String name = file.getFileName().toString();
        String type =
            name.matches("(ValueSet|CodeSystem)-.*")
                ? name.split("-", 2)[0]
                : "StructureDefinition";
        Reply reply =
            fhir.send(
                "POST",
                base + type,
                Files.readAllBytes(file),
                "Content-Type",
                name.endsWith(".xml") ? XML : FhirClient.FHIR_JSON,
                "Accept",
                FhirClient.FHIR_JSON);
        assertThat(reply.status()).as("%s: %s", name, reply).isEqualTo(201);
        stored.add(Records.path(reply.json()));
        fhir.get(base + Records.path(reply.json()) + "?_format=xml").expect(200);
      }
      for (String example :
          List.of(
              "aehrc/FamilyMemberHistory-aupc-familyHistory1.json",
              "il-core/Patient-patient-with-palestinian-id-and-parent-name.json")) {
        byte[] record = Files.readAllBytes(Checkout.shared("examples/profiles/" + example));
        fhir.send("POST", "/fhir/r4/" + example.replaceAll(".*/|-.*", ""), record).expect(201);
      }
    } finally {
      stored.forEach(fhir::delete);
    }
  }

  @Test
  void theStatementListsProfilesAndOperations() {
    ObjectNode profile = fhir.put(Profiles.needingIdentifier("RelatedPerson")).expect(201).json();

    for (String base : List.of("/fhir/", "/fhir/r4/")) {
      Map<String, JsonNode> byType = new HashMap<>();
      fhir.get(base + "metadata")
          .expect(200)
          .json()
          .at("/rest/0/resource")
          .forEach(resource -> byType.put(resource.path("type").asText(), resource));
      assertThat(byType).containsKeys("StructureDefinition", "ValueSet", "CodeSystem");
      assertThat(byType.get("RelatedPerson").path("supportedProfile"))
          .map(JsonNode::asText)
          .contains(url(profile))
          .doesNotContain(AU);
      assertThat(byType.get("FamilyMemberHistory").path("supportedProfile"))
          .map(JsonNode::asText)
          .contains(AU);
      assertThat(byType.get("List").path("operation").findValuesAsText("name"))
          .contains("validate", "redact");
      assertThat(byType.get("ValueSet").path("operation").findValuesAsText("name"))
          .contains("expand", "validate-code");
    }
    assertThat(fhir.get("/openapi", "Accept", "application/json").json().path("paths").properties())
        .map(Map.Entry::getKey)
        .contains(
            "/fhir/CodeSystem/{id}",
            "/fhir/List/$validate",
            "/fhir/Patient/$redact",
            "/fhir/ValueSet/$expand")
        .doesNotContain("/fhir/ValueSet/{id}/$status");
  }
}
