package dev.kindred.system.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.clients.ServedDocument.Operation;
import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls operations by their ids, and checks status, headers and body against the document. */
@ParameterizedClass
@EnumSource(names = {"R5", "R4"})
class DescribedRepliesIT {
  private static final String FAMILY_MEMBER = "http://terminology.hl7.org/ValueSet/v3-FamilyMember";

  private static ServedDocument document;

  private final Release release;
  private final FhirClient r5 = Stacks.shared().fhir();
  private FhirClient fhir;
  private final String patient = Records.newPatient();
  private String id = patient.substring("Patient/".length());

  DescribedRepliesIT(Release release) {
    this.release = release;
    fhir = r5.at(release);
  }

  @BeforeParameterizedClassInvocation
  static void readTheDocument(Release release) {
    document = new ServedDocument(Stacks.shared().fhir(), release);
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", "RelatedPerson", "Patient", "List"})
  void ofARecordsWholeLife(String type) {
    ObjectNode record =
        AwkwardRecords.of(patient).stream()
            .filter(each -> Records.type(each).equals(type))
            .map(this::inRelease)
            .findFirst()
            .orElseThrow()
            .put("id", id);
    String own = "_id=" + id;
    String patch = "[{\"op\":\"add\",\"path\":\"/language\",\"value\":\"en\"}]";

    call(201, "create" + type, "", record);
    call(201, "update" + type, "", record);
    call(200, "create" + type, "", record, "If-None-Exist", own);
    call(200, "update" + type + "BySearch", own, record);
    call(412, "update" + type, "", record, "If-Match", "W/\"1\"");
    call(412, "update" + type, "", record, "If-None-Match", "*");
    call(412, "delete" + type, "", "", "If-Unmodified-Since", "Sun, 06 Nov 1994 08:49:37 GMT");
    call(400, "create" + type, "", Records.with(record, "'unknown':1"));
    call(200, "patch" + type, "", patch);
    call(200, "patch" + type + "BySearch", own, patch);
    String modified = call(200, "read" + type, "", "").header("Last-Modified");
    call(304, "read" + type, "", "", "If-Modified-Since", modified);
    call(200, "read" + type, "_summary=true", "");
    call(304, "read" + type, "", "", "If-None-Match", "W/\"4\"");
    call(200, "vread" + type, "", "");
    call(200, "validate" + type, "", record);
    call(200, "validate" + type + "Change", "mode=update", record);
    call(200, "validateStored" + type, "", "");
    String profile = "profile=http://hl7.org/fhir/StructureDefinition/" + type;
    call(200, "redact" + type, profile, record);
    call(200, "redactStored" + type, profile, "");
    for (String search : List.of(type, type + "OfPatient", "All", "AllOfPatient")) {
      assertThat(call(200, "search" + search, own, "").ids()).containsExactly(id);
      assertThat(call(200, "search" + search + "ByPost", "", own).ids()).containsExactly(id);
    }
    call(204, "delete" + type, "", "");
    call(204, "delete" + type + "BySearch", own, "");
    call(410, "read" + type, "", "");
    call(200, "list" + type + "Versions", "_sort=_lastUpdated&_offset=1", "");
    call(200, "listAll" + type + "Versions", "_count=2", "");
    call(200, "listAllVersions", "_count=2", "");
    call(200, "getChanges", "", "");
    call(200, "erase" + type, "", "", "Idempotency-Key", Records.newId());
  }

  @Test
  void ofAFamily() {
    for (String type : Records.TYPES) {
      String example = document.example(type).toString().replace("Patient/p1", patient);
      fhir.put(((ObjectNode) JsonReader.read(example)).put("id", id)).expect(201);
    }
    AwkwardRecords.of(patient).forEach(r5::create);
    fhir.create(Records.history(patient, "'relationship':" + Records.role("AUNT")));
    String named = "patient=" + patient;

    Reply mixed =
        call(
            200,
            "searchFamilyMemberHistory",
            named + "&_include=*&x=1",
            "",
            "Prefer",
            "handling=lenient");
    assertThat(mixed.json().findValuesAsText("resourceType"))
        .contains("Patient", "OperationOutcome");
    call(200, "getEverything", "_count=3&_offset=1", "");
    call(200, "getEverythingByPost", "", "");
    JsonNode bundle = call(200, "getFamilyHistory", "", "").json();
    call(200, "findFamilyHistoryByPost", named, "");
    for (String format : List.of("format=json", "format=svg", "anonymous=true", "report=true")) {
      call(200, "getPedigree", format, "");
      call(200, "getFamilyTree", format, "");
    }
    call(200, "findPedigree", named + "&format=ped", "");
    call(200, "findFamilyTree", named, "");
    call(200, "drawPedigree", named, bundle);
    call(200, "drawFamilyTree", named, bundle);
    call(200, "findChanges", named + "&_count=3", "");
    call(200, "searchAuditEventByPost", "", named);
    id = call(200, "searchAuditEvent", named, "").ids().get(0);
    call(200, "readAuditEvent", "", "");
    call(200, "eraseFamily", named, "");
    id = Records.newId();
    call(200, "importPedigree", "proband=c", "f c p m 2 1\nf p 0 0 1 2\nf m 0 0 2 1\n");
  }

  @Test
  void ofASubscription() {
    try (Subscriber subscriber = new Subscriber()) {
      ObjectNode sent =
          ((ObjectNode)
              JsonReader.read(
                  document
                      .example("Subscription")
                      .toString()
                      .replace("https://app.example/hooks/family", subscriber.endpoint())
                      .replace("Patient/p1", patient)));
      id = Records.id(call(201, "createSubscription", "", sent).json());
      String history = Records.path(r5.create(Records.history(patient)));
      Subscriber.patiently().until(() -> subscriber.events().contains(history));

      assertThat(subscriber.deliveries())
          .allMatch(delivery -> document.faults("Bundle", delivery.bundle()).isEmpty());
      call(200, "updateSubscription", "", call(200, "readSubscription", "", "").json());
      assertThat(call(200, "searchSubscription", "_id=" + id, "").ids()).containsExactly(id);
      call(200, "searchSubscriptionByPost", "", "_id=" + id);
      call(200, "getSubscriptionStatus", "", "");
      call(200, "listSubscriptionStatuses", "id=" + id, "");
      call(200, "getSubscriptionEvents", "content=full-resource", "");
      call(200, "getAllChanges", "_count=3", "");
      call(204, "deleteSubscription", "", "");
    }
  }

  @Test
  void ofDefinitions() {
    String url = "urn:example:" + id;
    ObjectNode valueSet =
        Records.with(
            Json.resource("ValueSet").put("id", id).put("url", url).put("status", "active"),
            "'compose':{'include':[{'valueSet':['" + FAMILY_MEMBER + "']}]}");
    String code = "system=" + Records.ROLE_CODE + "&code=MTH";

    call(201, "updateValueSet", "", valueSet);
    call(200, "readValueSet", "", "");
    call(200, "searchValueSet", "url=" + url, "");
    call(200, "validateValueSet", "", valueSet);
    call(200, "expandById", "count=3", "");
    call(200, "expandByUrl", "url=" + url + "&filter=moth", "");
    call(200, "expandByPost", "", document.example("Parameters"));
    call(200, "validateCodeById", code, "");
    call(200, "validateCodeByUrl", code + "&url=" + url, "");
    call(204, "deleteValueSet", "", "");
    call(200, "searchSearchParameter", "code=encounter", "");
    call(200, "searchOperationDefinition", "", "");
  }

  @Test
  void ofTheServer() {
    call(200, "getCapabilities", "", "");
    call(200, "runBundle", "", document.example("Bundle"));
    call(200, "validateBundle", "", document.example("Bundle"));
    call(200, "convert", "to=stu3", document.example("FamilyMemberHistory"));
    call(200, "getSmartConfiguration", "", "");
  }

  @Test
  void ofABatchWithEveryKindOfEntry() {
    fhir.put(Records.of("Patient", patient).put("id", id)).expect(201);
    ObjectNode batch = Json.resource("Bundle").put("type", "batch");
    for (String url :
        List.of(patient, patient + "/$meta", "Patient?_id=" + id, "List/" + id, "metadata")) {
      batch
          .withArrayProperty("entry")
          .addObject()
          .putObject("request")
          .put("method", "GET")
          .put("url", url);
    }

    assertThat(call(200, "runBundle", "", batch).json().path("entry"))
        .map(entry -> entry.findValue("resourceType").asText())
        .containsExactly(
            "Patient", "Parameters", "Bundle", "OperationOutcome", "CapabilityStatement");
    ((ObjectNode) batch.at("/entry/0"))
        .set("resource", Records.of("Patient", patient, "'deceasedBolean':true"));
    assertThat(document.faults("Bundle", batch))
        .anyMatch(fault -> fault.contains("deceasedBolean"));
  }

  @Test
  void ofTheOtherReleases() {
    if (release != Release.R5) {
      assertThat(document.operations()).noneMatch(operation -> operation.id().endsWith("InSTU3"));
      return;
    }
    fhir.put(Records.of("Patient", patient).put("id", id)).expect(201);
    for (String name : List.of("R4B", "R4", "STU3", "DSTU2", "Draft050", "Draft040", "DSTU1")) {
      call(200, "getCapabilitiesIn" + name, "", "");
      call(200, "searchIn" + name, "_id=" + id, "");
      call(201, "createIn" + name, "", Json.resource("Patient").put("active", true));
      call(200, "updateIn" + name, "", call(200, "readIn" + name, "", "").json());
    }
  }

  @Test
  void ofBulkJobs() {
    JsonNode first = r5.create(Records.of("List", patient));
    Reply report =
        call(200, "importRecords", "", inRelease(Records.of("List", patient)).put("id", id));
    id = report.header("Content-Location").replaceFirst(".*/", "");
    call(200, "getImport", "", "");
    call(200, "listImports", "", "");

    String since = "_type=List&_since=" + Records.lastUpdated(first);
    Reply started = call(202, "startExport", since, "", "Prefer", "respond-async");
    id = started.header("Content-Location").replaceFirst(".*/", "");
    await().atMost(Duration.ofMinutes(1)).until(() -> send("getExport", "", "").status() == 200);
    call(200, "downloadListExport", "", "");
    call(202, "cancelExport", "", "");
    call(404, "getExport", "", "");
  }

  @Test
  void ofAServerThatAsksForTokens() {
    fhir = Guarded.anonymous();
    call(200, "getSmartConfiguration", "", "");
    call(200, "getCapabilities", "", "");
    call(401, "readPatient", "", "");
    fhir = Guarded.withScopes("system/List.r");
    call(403, "readPatient", "", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'status':'done' | status",
        "'bornDate':'May 1958' | bornDate",
        "'unknown':true | unknown",
        "'condition':[{'onsetString':'once'}] | code",
        "'ageAge':{'value':'62'} | value"
      })
  void aWrongBodyWouldBeNoticed(String wrong, String named) {
    assertThat(document.faults("FamilyMemberHistory", Records.history(patient))).isEmpty();
    assertThat(document.faults("FamilyMemberHistory", Records.history(patient, wrong)))
        .anyMatch(fault -> fault.contains(named));
  }

  private ObjectNode inRelease(ObjectNode record) {
    return r5.send(
            "POST",
            "$convert?to=" + release.segment(),
            Json.bytes(record),
            "Content-Type",
            FhirClient.FHIR_JSON)
        .expect(200)
        .json();
  }

  private Reply call(int status, String operationId, String query, Object body, String... headers) {
    return send(operationId, query, body, headers).expect(status);
  }

  /** Sends the body under the first media type that the document names, as a client would. */
  private Reply send(String operationId, String query, Object body, String... headers) {
    Operation operation = document.operation(operationId);
    String path =
        operation
            .path()
            .replace("{id}", id)
            .replace("{versionId}", "1")
            .replace("{type}", "Patient");
    List<String> all = new ArrayList<>(List.of(headers));
    if (!body.equals("")) {
      all.addAll(
          List.of("Content-Type", operation.body().at("/requestBody/content").fieldNames().next()));
    }
    Reply reply =
        fhir.send(
            operation.method(),
            query.isEmpty() ? path : path + "?" + query,
            body.toString().getBytes(UTF_8),
            all.toArray(String[]::new));
    assertThat(document.faults(operation, reply)).as("%s", reply).isEmpty();
    return reply;
  }
}
