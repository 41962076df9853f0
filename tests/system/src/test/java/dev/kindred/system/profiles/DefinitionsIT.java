package dev.kindred.system.profiles;

import static dev.kindred.system.harness.Profiles.claiming;
import static dev.kindred.system.harness.Profiles.said;
import static dev.kindred.system.harness.Profiles.url;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Bundles;
import dev.kindred.system.harness.Checkout;
import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.Profiles;
import dev.kindred.system.harness.Records;
import dev.kindred.system.harness.Reply;
import dev.kindred.system.harness.Stacks;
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

  private static ObjectNode sample(String type) {
    return switch (type) {
      case "ValueSet" ->
          Profiles.definition(
              type, "'compose':{'include':[{'system':'urn:example:s','concept':[{'code':'a'}]}]}");
      case "CodeSystem" ->
          Profiles.definition(type, "'content':'complete','concept':[{'code':'a'}]");
      default -> Profiles.needingIdentifier("Patient").without(List.of("name", "status"));
    };
  }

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
  void aConditionNamesADefinitionByItsUrl() {
    ObjectNode valueSet = sample("ValueSet").without("id");
    String search = "ValueSet?url=" + url(valueSet);

    String id = Records.id(fhir.send("PUT", search, Json.bytes(valueSet)).expect(201).json());
    valueSet.put("title", "Second");
    assertThat(Records.id(fhir.send("PUT", search, Json.bytes(valueSet)).expect(200).json()))
        .isEqualTo(id);
    assertThat(
            fhir.post(valueSet.put("title", "Third"), "If-None-Exist", "url=" + url(valueSet))
                .expect(200)
                .json()
                .path("title")
                .asText())
        .isEqualTo("Second");
    fhir.post(valueSet).expectRefusal(409, "ValueSet/" + id);
    fhir.delete("ValueSet").expectRefusal(400, "search");
    fhir.delete("ValueSet?url=").expectRefusal(400, "value");
    fhir.post(valueSet.put("version", "2")).expect(201);
    fhir.delete(search).expectRefusal(412, "2 ValueSets");
    fhir.delete(search + "|2").expect(204);
    assertThat(fhir.find(search)).containsExactly(id);
  }

  @Test
  void anotherReleasesBaseShowsAPartThatCannotReplaceTheWhole() {
    ObjectNode profile =
        Profiles.on(
                "Patient",
                "",
                "'constraint':[{'key':'a-1','severity':'error','human':'Named','expression':'name.exists()','xpath':'f:name'}]")
            .put("fhirVersion", "4.0.1");
    String path = Records.path(profile);
    fhir.put(profile).expect(201);

    Reply part = fhir.get(path).expect(200);
    assertThat(part.text()).contains("SUBSETTED", "name.exists()").doesNotContain("xpath");
    assertThat(fhir.find("StructureDefinition?url=" + url(profile))).hasSize(1);
    fhir.put(part.json()).expectRefusal(422, "SUBSETTED", "R4");
    assertThat(Records.content(fhir.get("/fhir/r4/" + path).expect(200).json()))
        .isEqualTo(Records.content(profile));
  }

  @Test
  void aDefinitionThatCannotWorkIsRefused() {
    fhir.post(Profiles.on("Patient", "gender", "'mni':1")).expectRefusal(400, "mni");
    fhir.post(Profiles.on("Patient", "gendre", "'min':1")).expectRefusal(400, "gendre");
    fhir.post(Profiles.on("Patient", "name", "'min':2,'max':'1'")).expectRefusal(400, "eld-2");
    fhir.post(sample("ValueSet").without("url")).expectRefusal(400, "ValueSet.url");
    fhir.post(sample("StructureDefinition").put("fhirVersion", "3.0.2"))
        .expectRefusal(400, "fhirVersion", "R4");
    fhir.get("/fhir/stu3/ValueSet").expect(404);
  }

  @Test
  void aRuleThatCannotRunIsReported() {
    ObjectNode profile =
        Profiles.on(
            "Patient",
            "maritalStatus",
            "'binding':{'strength':'required','valueSet':'urn:example:absent'}");

    assertThat(fhir.put(profile).expect(201).header("Kindred-Warnings")).startsWith("1; ");
    assertThat(said(fhir.put(profile, "Prefer", "return=OperationOutcome").expect(200), "warning"))
        .singleElement()
        .asString()
        .contains("urn:example:absent");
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
  void builtInDefinitionsAreReadButNotDeleted() {
    for (String canonical : List.of(AU, Profiles.HL7 + "familymemberhistory-genetic")) {
      List<JsonNode> found = fhir.get("StructureDefinition?url=" + canonical).expect(200).matches();
      assertThat(found).map(Profiles::url).containsExactly(canonical);
      assertThat(url(fhir.get(Records.path(found.get(0))).expect(200).json())).isEqualTo(canonical);
      fhir.delete(Records.path(found.get(0))).expectRefusal(405, "built in");
    }
    assertThat(fhir.find("/fhir/r4/StructureDefinition?type=FamilyMemberHistory&_count=2"))
        .hasSizeGreaterThan(3)
        .doesNotHaveDuplicates();
    assertThat(
            fhir.find(
                "SearchParameter?url=http://140.164.14.210/fhirV3/SearchParameter/FamilyMemberHistoryByEncounter"))
        .hasSize(1);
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
