package dev.kindred.system.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.Early;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** What Kindred serves at any base, it takes back there. */
class TakenBackIT {
  private static final String PARENT =
      "http://hl7.org/fhir/StructureDefinition/family-member-history-genetics-parent";
  private static final String TYPES =
      "(FamilyMemberHistory|FamilyHistory|List|RelatedPerson|Patient)";
  private static final Pattern XML_ROOT = Pattern.compile("<" + TYPES + "\\s+xmlns");
  private static final Pattern NAMED_AS_RECORD = Pattern.compile("(?i)" + TYPES + "-.*");

  private final FhirClient fhir = Stacks.shared().fhir();

  @TestFactory
  Stream<DynamicTest> everyPublicExampleIsTakenBackAtEveryBase() throws IOException {
    Map<String, Release> folders = new LinkedHashMap<>();
    Stream.of(Release.values()).forEach(release -> folders.put(release.segment(), release));
    folders.putAll(
        Map.of(
            "xml/r5",
            Release.R5,
            "xml/r4",
            Release.R4,
            "profiles/aehrc",
            Release.R4,
            "profiles/il-core",
            Release.R4));
    List<DynamicTest> tests = new ArrayList<>();
    for (Map.Entry<String, Release> folder : folders.entrySet()) {
      try (Stream<Path> listing = Files.list(Checkout.shared("examples/" + folder.getKey()))) {
        List<Path> files =
            listing
                .filter(file -> NAMED_AS_RECORD.matcher(file.getFileName().toString()).matches())
                .sorted()
                .toList();
        assertThat(files).isNotEmpty();
        files.forEach(
            file ->
                tests.add(
                    DynamicTest.dynamicTest(
                        folder.getKey() + "/" + file.getFileName(),
                        () -> check(file, folder.getValue()))));
      }
    }
    return tests.stream();
  }

  private void check(Path file, Release own) throws IOException {
    // Kept apart from the tests that search for the examples' own patients.
    String patient = Records.newPatient();
    String text = Files.readString(file).replaceAll("\"Patient/[\\w-]+\"", "\"" + patient + "\"");
    byte[] example = text.getBytes(StandardCharsets.UTF_8);
    Matcher root = XML_ROOT.matcher(text);
    boolean isXml = file.toString().endsWith(".xml") && root.find();
    String type = isXml ? root.group(1) : Records.type(JsonReader.read(example));
    String id =
        Early.id(
            fhir.at(own)
                .send(
                    "POST",
                    type,
                    example,
                    "Content-Type",
                    isXml ? "application/xml+fhir" : FhirClient.FHIR_JSON)
                .expect(201));
    String path = type.replace("FamilyHistory", "List") + "/" + id;

    List<String> paths = new ArrayList<>(List.of(path));
    if (type.equals("FamilyHistory")) {
      fhir.get(path)
          .json()
          .path("entry")
          .forEach(entry -> paths.add(entry.at("/item/reference").asText()));
    }
    List<JsonNode> before = paths.stream().map(this::inR5).toList();
    boolean isFamily = fhir.at(Release.DSTU1).get("FamilyHistory/" + id).status() == 200;
    for (Release base : Release.values()) {
      boolean hasFamilies = base.isOlderThan(Release.DRAFT_0_5);
      List<String> served = new ArrayList<>(paths);
      served.removeIf(each -> hasFamilies && each.startsWith("FamilyMemberHistory/"));
      served.forEach(each -> takeBack(base, each));
      assertThat(paths.stream().map(this::inR5))
          .as("%s after %s", path, base)
          .containsExactlyElementsOf(before);
    }
    if (isFamily) {
      takeBackAsFamily(id, before.get(0).has("contained"));
    }
    if (!before.get(0).has("contained")) {
      assertThat(paths.stream().map(this::inR5)).containsExactlyElementsOf(before);
    }
  }

  private void takeBackAsFamily(String id, boolean containsMembers) {
    String path = "FamilyHistory/" + id;
    if (containsMembers) {
      // They become records, so the references between them change, and nothing else may.
      FhirClient draft = fhir.at(Release.DRAFT_0_4);
      ObjectNode served = draft.get(path).expect(200).json();
      assertThat(withoutLinks(draft.put(served).expect(200).json()))
          .isEqualTo(withoutLinks(served));
    }
    takeBack(Release.DRAFT_0_4, path);
    takeBack(Release.DSTU1, path);
  }

  private static JsonNode withoutLinks(JsonNode family) {
    ObjectNode content = Records.content(family);
    content.findValues("valueReference").forEach(link -> ((ObjectNode) link).retain("display"));
    return content;
  }

  private void takeBack(Release base, String path) {
    FhirClient client = fhir.at(base);
    Reply served = client.get(path).expect(200);
    Reply stored = client.send("PUT", path, served.bytes()).expect(200);
    assertThat(Records.content(stored.json()))
        .as("%s in %s", path, base)
        .isEqualTo(Records.content(served.json()));

    byte[] xml = client.get(path + "?_format=xml").expect(200).bytes();
    client.send("PUT", path, xml, "Content-Type", "application/xml+fhir").expect(200);
  }

  private JsonNode inR5(String path) {
    return Records.content(fhir.get(path).expect(200).json());
  }

  /** As DSTU2 spelt the parts of the extension. */
  private ObjectNode storedInDstu2() {
    ObjectNode old =
        Records.history(
            Records.newPatient(),
            "'extension':[{'url':'"
                + PARENT
                + "','extension':[{'url':'parent.type','valueCodeableConcept':{'text':'father'}}]},{'url':'relative','valueString':'x'}]");
    return fhir.get(Records.path(fhir.at(Release.DSTU2).create(old))).expect(200).json();
  }

  @Test
  void aRecordWithAnOldExtensionCanBeEditedInEveryWay() {
    ObjectNode served = storedInDstu2();
    String path = Records.path(served);

    assertThat(
            fhir.put(served.put("name", "Al"), "Prefer", "return=OperationOutcome")
                .expect(200)
                .text())
        .contains("since it was stored so");
    byte[] patch =
        Json.bytes(Json.array().add(Records.object("'op':'replace','path':'/name','value':'Bo'")));
    ObjectNode patched =
        fhir.send("PATCH", path, patch, "Content-Type", "application/json-patch+json")
            .expect(200)
            .json();
    assertThat(
            Bundles.statuses(
                Bundles.transaction(
                    fhir,
                    Bundles.put(patched),
                    Bundles.entry("POST", "Patient", Records.minimal("Patient")))))
        .containsExactly(200, 201);
    fhir.send(
            "PUT",
            "FamilyMemberHistory?_id=" + Records.id(served),
            Json.bytes(Records.content(patched)))
        .expect(200);
    assertThat(fhir.get(path).json().path("extension")).isEqualTo(served.path("extension"));
  }

  @Test
  void aReferenceBetweenContainedRelativesSurvivesAsAFamilyHistory() {
    String patient = Records.newPatient();
    ObjectNode list =
        Records.of(
            "List",
            patient,
            "'code':" + Records.concept("http://loinc.org", "8670-2"),
            "'entry':[{'item':{'reference':'#a'}},{'item':{'reference':'#b'}}]");
    list.putArray("contained")
        .add(
            Records.history(
                patient,
                "'id':'a','extension':[{'url':'urn:example:twin','valueReference':{'reference':'#b','display':'Bo'}}]"))
        .add(Records.history(patient, "'id':'b','name':'Bo'"));
    for (Release base : List.of(Release.DRAFT_0_4, Release.DSTU1)) {
      String id = Records.id(fhir.create(list));
      String path = "FamilyHistory/" + id;
      fhir.at(base).send("PUT", path, fhir.at(base).get(path).bytes()).expect(200);

      List<String> members =
          fhir.get("List/" + id).json().path("entry").findValuesAsText("reference");
      assertThat(inR5(members.get(0)).at("/extension/0/valueReference"))
          .isEqualTo(Json.object().put("reference", members.get(1)).put("display", "Bo"));
    }
  }

  @Test
  void itsExportedLineIsImported() {
    ObjectNode line = storedInDstu2().put("id", Records.newId());
    BulkClient bulk = new BulkClient(fhir);

    assertThat(
            BulkClient.refusals(
                bulk.load(List.of(Records.content(line).put("id", Records.newId())))))
        .anyMatch(fault -> fault.contains(PARENT));
    assertThat(BulkClient.refusals(bulk.load(List.of(line)))).isEmpty();
    assertThat(fhir.get(Records.path(line)).expect(200).json()).isEqualTo(line);
  }

  @Test
  void aNewFaultIsStillRefused() {
    ObjectNode served = storedInDstu2();
    ObjectNode changed = served.deepCopy();
    changed.withObject("/extension/0/extension/0/valueCodeableConcept").put("text", "mother");
    ObjectNode moved = served.deepCopy();
    moved.withObject("/relationship").set("extension", moved.remove("extension"));

    fhir.put(changed).expectRefusal(422, PARENT);
    fhir.put(moved).expectRefusal(422, PARENT);
    fhir.post(served).expectRefusal(422, PARENT);
    fhir.put(
            Records.content(served)
                .put("id", Records.id(fhir.create(Records.minimal("FamilyMemberHistory")))))
        .expectRefusal(422, PARENT);
  }
}
