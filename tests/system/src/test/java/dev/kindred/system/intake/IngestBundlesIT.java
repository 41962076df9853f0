package dev.kindred.system.intake;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.ndjson;
import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.intake.Sender.FMH;
import static dev.kindred.system.intake.Sender.bundle;
import static dev.kindred.system.intake.Sender.entry;
import static dev.kindred.system.intake.Sender.mother;
import static dev.kindred.system.intake.Sender.patient;
import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.object;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.role;
import static dev.kindred.testing.Records.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How {@code $ingest} reads Bundles, and follows the references between their entries. */
class IngestBundlesIT {
  private final FhirClient fhir = Stacks.shared().fhir().at(Release.R4);
  private final Sender ehr = new Sender(fhir);
  private final String urn = Bundles.newUrn();
  private final String visit = newId();

  private ObjectNode family() {
    return bundle(
        "collection",
        entry(Bundles.newUrn(), mother("m", urn, "'name':'Zoë'")),
        entry(urn, patient("p")));
  }

  private void assertFamily() {
    assertThat(ehr.patientOf("m")).isEqualTo(path(ehr.stored("Patient", "p")));
    assertThat(ehr.stored(FMH, "m").path("name").asText()).isEqualTo("Zoë");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "compact",
        "indented",
        "windows",
        "utf16",
        "latin1",
        "gzip",
        "entries first",
        "nested",
        "twice"
      })
  void aBundleIsReadHoweverItIsSaved(String way) throws IOException {
    String text = new String(Json.indentedBytes(family()), UTF_8);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write(text.getBytes(UTF_8));
    }
    byte[] body =
        switch (way) {
          case "compact" -> Json.bytes(family());
          case "windows" -> ("\uFEFF" + text.replace("\n", "\r\n") + "\r\n").getBytes(UTF_8);
          case "utf16" -> text.getBytes(StandardCharsets.UTF_16);
          case "latin1" -> text.getBytes(StandardCharsets.ISO_8859_1);
          case "gzip" -> packed.toByteArray();
          case "entries first" ->
              Json.bytes(
                  Json.object()
                      .<ObjectNode>set("entry", family().path("entry"))
                      .setAll(object("'resourceType':'Bundle','type':'batch'")));
          case "nested" -> Json.indentedBytes(bundle("message", entry(Bundles.newUrn(), family())));
          case "twice" -> ndjson(List.of(family(), family()));
          default -> text.getBytes(UTF_8);
        };
    String type = "application/fhir+json" + (way.equals("latin1") ? ";charset=ISO-8859-1" : "");
    assertThat(counts(ehr.send("", body, "Content-Type", type).expect(200)))
        .contains(" 2 stored", " 0 refused");
    assertFamily();
  }

  @Test
  void inXmlOnlyTheFaultsOfWantedEntriesCount() {
    String xml =
        """
        <Bundle xmlns="http://hl7.org/fhir"><type value="document"/>
        <entry><resource><Observation><odd value="x"/></Observation></resource></entry>
        <entry><resource><RelatedPerson><id value="r"/><odd value="x"/></RelatedPerson></resource></entry>
        <entry><resource><FamilyMemberHistory><id value="m"/><status value="completed"/><patient><reference value="%1$s"/></patient>
          <name value="Zoë"/><relationship><text value="mother"/></relationship></FamilyMemberHistory></resource></entry>
        <entry><fullUrl value="%1$s"/><resource><Patient><id value="p"/></Patient></resource></entry></Bundle>"""
            .formatted(urn);
    Reply report =
        ehr.send("", xml.getBytes(UTF_8), "Content-Type", "application/fhir+xml").expect(200);
    assertThat(counts(report)).endsWith("2 stored, 0 unchanged, 1 refused, 1 skipped");
    assertThat(refusals(report).get(0)).startsWith("Entry 2: RelatedPerson/r: ");
    assertFamily();
  }

  @Test
  void aBundleThatIsCutShortSaysSo() {
    byte[] whole = Json.indentedBytes(family());
    ehr.send("", Arrays.copyOf(whole, whole.length - 9)).expectRefusal(400, "ends before");
    assertThat(ehr.all(FMH)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "URN, true",
    "Encounter/VISIT, false",
    "Encounter?identifier=urn:example:ids|VISIT, true",
    "Encounter?identifier=urn%3Aexample%3Aids%7CVISIT, true",
    "Encounter?_id=VISIT, false"
  })
  void aSearchByEncounterFindsItsRecords(String form, boolean byIdentifierToo) {
    String reference = form.replace("URN", urn).replace("VISIT", visit);
    ObjectNode encounter = with(Json.resource("Encounter").put("id", visit), identifier(visit));
    ObjectNode list =
        object(
            "'resourceType':'List','id':'l','status':'current','mode':'snapshot','encounter':{'reference':'"
                + reference
                + "'}");
    Reply report =
        ehr.document(
            bundle(
                "transaction",
                entry("urn:uuid:1", mother("m", "Patient/p", Records.encounter(reference))),
                entry("urn:uuid:2", list),
                entry(urn, encounter)));
    assertThat(report.text()).contains("2 stored", "Skipped: 1 Encounter");
    assertThat(fhir.find("?encounter=Encounter/" + visit)).hasSize(2);
    assertThat(fhir.find("?encounter:identifier=urn:example:ids%7C" + visit))
        .hasSize(byIdentifierToo ? 2 : 0);
  }

  @Test
  void aSearchForWhatTheBundleLacksBecomesAnIdentifier() {
    assertThat(
            ehr.send(
                    mother(
                        "m",
                        "Patient/p",
                        Records.encounter("Encounter?identifier=urn:example:ids|" + visit)))
                .errors())
        .isEmpty();
    assertThat(fhir.find(FMH + "?encounter:identifier=urn:example:ids%7C" + visit)).hasSize(1);
  }

  @Test
  void aSearchFindsItsPatientWhicheverComesFirst() {
    String search = "Patient?identifier=urn:example:ids|";
    assertThat(ehr.send(mother("early", search + visit)).text())
        .contains("1 stored", "no Patient has");
    ehr.send(patient("p", identifier(visit)));
    ehr.send(mother("late", search + visit));
    assertThat(List.of(ehr.patientOf("early"), ehr.patientOf("late")))
        .containsOnly(path(ehr.stored("Patient", "p")));
    assertThat(counts(ehr.send(mother("early", search + visit)))).contains("1 unchanged");

    fhir.create(with(Json.resource("Patient"), identifier(visit)));
    assertThat(refusals(ehr.send(mother("m", search + visit))))
        .singleElement()
        .asString()
        .contains("FamilyMemberHistory/m", "several");
  }

  @Test
  void anIdentifierAloneNamesThePatientWhoHasIt() {
    ObjectNode record =
        mother(
            "m",
            "",
            "'patient':{'identifier':{'system':'urn:example:ids','value':'" + visit + "'}}");
    assertThat(ehr.send(record).text()).contains("1 stored", "send them again");
    assertThat(fhir.get("Patient/$family-history?identifier=urn:example:ids%7C" + visit).matches())
        .hasSize(1);
    ehr.document(
        bundle(
            "collection",
            entry("urn:uuid:1", record),
            entry(urn, patient("p", identifier(visit)))));
    assertThat(ehr.patientOf("m")).isEqualTo(path(ehr.stored("Patient", "p")));
    assertThat(counts(ehr.send(record))).contains("1 unchanged");
  }

  @Test
  void aMisspeltBundleIsNotSkipped() {
    ehr.document(with(family(), "'resourceType':'bundle'"))
        .expectRefusal(400, "did you mean \"Bundle\"");
  }

  @Test
  void entriesWithoutIdsAreKnownAgain() {
    ObjectNode sister =
        Json.object().set("resource", history(urn, "'relationship':" + role("SIS")));
    ObjectNode posts = bundle("transaction", entry(urn, Json.resource("Patient")), sister, sister);
    assertThat(ehr.document(posts).text()).contains("3 stored", "known by its content");
    assertThat(counts(ehr.document(posts))).contains("3 unchanged");
    assertThat(fhir.find(FMH + "?patient=" + path(ehr.all("Patient").get(0)))).hasSize(2);
  }

  @Test
  void differentRecordsWithOneIdAreRefusedWithWhatRefersToThem() {
    Reply report =
        ehr.document(
            bundle(
                "collection",
                entry("https://b.example/FamilyMemberHistory/b", mother("b", "Patient/1")),
                entry("https://a.example/Patient/1", patient("1")),
                entry("https://b.example/Patient/1", patient("1")),
                entry("urn:uuid:1", patient("2", identifier(visit))),
                entry("urn:uuid:2", patient("2", identifier(newId()))),
                entry("urn:uuid:3", mother("a", "urn:uuid:1")),
                entry("urn:uuid:4", mother("c", "Patient/3")),
                entry("urn:uuid:5", mother("c", "Patient/4"))));
    assertThat(counts(report)).contains("0 stored, 0 unchanged, 8 refused");
  }

  @Test
  void twoDocumentsOfOnePatientHaveEachRecordOnce() {
    ObjectNode[] documents =
        Stream.of(urn, Bundles.newUrn())
            .map(
                own ->
                    entry(
                        Bundles.newUrn(),
                        bundle(
                            "document",
                            entry(own, patient("p")),
                            entry(Bundles.newUrn(), mother("m", own, "'name':'Zoë'")))))
            .toArray(ObjectNode[]::new);
    assertThat(counts(ehr.document(bundle("collection", documents))))
        .contains("2 stored, 2 unchanged, 0 refused");
    assertFamily();
  }

  @Test
  void ofAHistoryTheNewestVersionCounts() {
    String url = ehr.source() + "/Patient/p";
    ObjectNode versions =
        bundle(
            "history",
            entry(url, patient("p", "'gender':'male'")),
            entry(url, patient("p", "'gender':'unknown'")));
    assertThat(counts(ehr.document(versions))).contains("1 stored, 1 unchanged");
    assertThat(counts(ehr.document(versions))).contains("0 stored");
    assertThat(ehr.stored("Patient", "p").path("gender").asText()).isEqualTo("male");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void entriesInheritTheLabelOfTheirDocument(boolean ofComposition) {
    ObjectNode document = family();
    if (ofComposition) {
      document
          .withArrayProperty("entry")
          .insert(
              0, entry("urn:uuid:1", object("'resourceType':'Composition','confidentiality':'V'")));
    } else {
      document.set("meta", object("'security':[{'code':'V'}]"));
    }
    ehr.document(document).expect(200);
    assertFamily();
    assertThat(fhir.withScopes("user/*.rs", "'clearance':'R'").find("?_source=" + ehr.source()))
        .isEmpty();
  }

  @Test
  void aBundleMayBeLargerThanAnyBody() {
    ObjectNode large = family();
    ArrayNode entries = large.withArrayProperty("entry");
    for (int i = 0; i < 20_000; i++) {
      entries.insert(
          1,
          entry(
              Bundles.newUrn(),
              Json.resource("Binary")
                  .put("id", "b" + i)
                  .put("data", "A".repeat(i == 7 ? 3 << 20 : 800))));
    }
    entries.add(entry("urn:uuid:1", Json.resource("Binary").put("data", "A".repeat(17 << 20))));
    entries.add(entry("urn:uuid:2", mother("last", urn)));
    Reply report = ehr.document(large).expect(200);
    assertThat(counts(report)).endsWith("3 stored, 0 unchanged, 1 refused, 20000 skipped");
    assertThat(refusals(report).get(0)).startsWith("Entry 20003: ").contains("16 MiB");
    assertFamily();
    assertThat(ehr.patientOf("last")).isEqualTo(ehr.patientOf("m"));
  }

  @Test
  void aReferenceThatIsTooFarAheadIsRefusedAndNotGuessed() {
    ObjectNode far = family();
    for (int i = 0; i < 6; i++) {
      far.withArrayProperty("entry")
          .insert(
              1,
              entry(
                  Bundles.newUrn(),
                  mother("n" + i, "Patient/q", "'name':'" + "n".repeat(500_000) + "'")));
    }
    assertThat(refusals(ehr.document(far)))
        .singleElement()
        .asString()
        .contains("Entry 1: FamilyMemberHistory/m", "near enough");
  }
}
