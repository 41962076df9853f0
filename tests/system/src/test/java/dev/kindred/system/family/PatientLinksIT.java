package dev.kindred.system.family;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which links join Ann's tree with that of Bob, who has a token of his own. */
class PatientLinksIT {
  private static final String NOTE = "unconfirmed-link";

  private final FhirClient staff = Stacks.shared().fhir();
  private final String ann = Records.newPatient();
  private final String bob = Records.newPatient();
  private final FhirClient bobsApp = staff.asPatient(bob);

  @BeforeEach
  void storeBoth() {
    staff.put(patient(ann, "'name':[{'text':'Ann'}]")).expect(201);
    bobsApp.put(bob()).expect(201);
    bobsApp.create(
        Records.relatedPerson(
            bob, "'name':[{'text':'Warden'}],'relationship':[" + Records.role("GUARD") + "]"));
  }

  private static ObjectNode patient(String path, String... properties) {
    return Records.of("Patient", path, properties).put("id", path.substring(8));
  }

  private ObjectNode bob(String... properties) {
    return Records.with(patient(bob, "'name':[{'text':'Bob'}],'gender':'male'"), properties);
  }

  private static String link(String type, String target) {
    return "'link':[{'type':'" + type + "','other':{'reference':'" + target + "'}}]";
  }

  private static String seeAlso(String target) {
    return link("seealso", target);
  }

  private Reply tree(String patient) {
    return staff.get(patient + "/$family-tree").expect(200);
  }

  private void assertApart() {
    Reply tree = tree(ann);
    assertThat(tree.text()).contains(NOTE).doesNotContain("Warden", "Bob", bob, "\"male\"");
    assertThat(tree.header("Warning")).contains("not followed").doesNotContain(bob);
    assertThat(tree(bob).text()).contains(NOTE, "Warden").doesNotContain("Ann", ann);
  }

  private void assertJoined() {
    for (String patient : List.of(ann, bob)) {
      assertThat(tree(patient).text()).contains(ann, bob, "Warden").doesNotContain(NOTE);
    }
  }

  private static void patch(FhirClient client, String path, String operation) {
    client
        .send(
            "PATCH",
            path,
            ("[{" + operation + "}]").replace('\'', '"').getBytes(UTF_8),
            "Content-Type",
            "application/json-patch+json")
        .expect(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "%s/_history/1", "https://ehr.example/fhir/%s"})
  void aPatientsLinkIsReportedAndStaysUnconfirmedWhenStaffRespellIt(String spelling) {
    bobsApp.put(bob(seeAlso(spelling.formatted(ann)))).expect(200);
    assertApart();

    staff.put(bob(seeAlso(ann))).expect(200);
    assertApart();
  }

  @ParameterizedTest
  @ValueSource(strings = {"patch", "conditional", "transaction", "batch", "dstu2", "revival"})
  void noWayOfWritingConfirmsIt(String way) {
    ObjectNode linked = patient(bob, seeAlso(ann), "'gender':'male'");
    switch (way) {
      case "patch" ->
          patch(bobsApp, bob, "'op':'add','path':'/link','value':" + linked.path("link"));
      case "conditional" ->
          bobsApp.send("PUT", "Patient?_id=" + Records.id(linked), Json.bytes(linked)).expect(200);
      case "dstu2" -> bobsApp.at(Release.DSTU2).put(linked).expect(200);
      case "revival" -> {
        bobsApp.delete(bob).expect(204);
        bobsApp.put(linked).expect(201);
      }
      default ->
          Bundles.send(
                  bobsApp,
                  way,
                  List.of(
                      Bundles.put(linked), Bundles.post(Bundles.newUrn(), Records.history(bob))))
              .expect(200);
    }

    assertApart();
  }

  @Test
  void laterWritesByStaffConfirmNothing() {
    ObjectNode linked = bob(seeAlso(ann));
    bobsApp.put(linked).expect(200);

    patch(staff, bob, "'op':'add','path':'/active','value':true");
    staff.put(staff.get(bob).json()).expect(200);
    assertApart();

    staff.delete(bob).expect(204);
    staff.put(linked).expect(201);
    assertApart();

    bobsApp.put(bob()).expect(200);
    assertThat(tree(ann).text()).doesNotContain(NOTE);
    staff.put(linked).expect(200);
    assertApart();
  }

  @Test
  void staffConfirmALinkByMakingItAnew() {
    bobsApp.put(bob(seeAlso(ann))).expect(200);

    staff.put(bob()).expect(200);
    staff.put(bob(seeAlso(ann))).expect(200);

    assertJoined();
  }

  @Test
  void aLinkThatBothStateJoinsThemUntilOneWithdraws() {
    FhirClient annsApp = staff.asPatient(ann);
    bobsApp.put(bob(seeAlso(ann))).expect(200);

    annsApp.put(patient(ann, link("refer", bob))).expect(200);
    assertApart();
    annsApp.put(patient(ann, seeAlso(bob))).expect(200);
    assertJoined();
    annsApp.put(patient(ann)).expect(200);
    assertApart();
  }

  @Test
  void staffsLinkSurvivesThePatientsEdits() {
    staff.put(bob(seeAlso(ann))).expect(200);

    bobsApp.put(bob(seeAlso(ann), "'birthDate':'1990'")).expect(200);
    patch(bobsApp, bob, "'op':'add','path':'/active','value':true");

    assertJoined();
  }

  @Test
  void aPatientWhoChangesStaffsLinkBecomesItsAuthor() {
    staff.put(bob(link("refer", ann))).expect(200);

    bobsApp.put(bob(seeAlso(ann))).expect(200);

    assertApart();
  }

  @Test
  void onlyStaffLinkAPatientToAnothersRelatedPerson() {
    String mother = Records.path(FamilyTreeIT.related(staff, ann, "MTH"));

    bobsApp.put(bob(seeAlso(mother))).expect(200);
    assertApart();

    staff.put(bob()).expect(200);
    staff.withScopes("user/Patient.cruds").put(bob(seeAlso(mother))).expect(200);
    assertApart();

    staff.put(bob()).expect(200);
    staff.withScopes("user/*.cruds").put(bob(seeAlso(mother))).expect(200);
    assertJoined();
  }

  @Test
  void aTokenThatOnlyCreatesPatientsJoinsNobody() {
    staff
        .withScopes("user/Patient.c")
        .post(Records.of("Patient", "", seeAlso(ann), "'gender':'male'"))
        .expect(201);

    assertThat(tree(ann).text()).contains(NOTE).doesNotContain("\"male\"");
  }

  @Test
  void aPatientIsTheirOwnRelatedPersonUnlessThatIsAnotherPatient() {
    String related = Records.path(FamilyTreeIT.related(bobsApp, bob, "ONESELF"));
    bobsApp.put(bob(seeAlso(related))).expect(200);

    assertThat(tree(bob).json().at("/people/0/records")).map(JsonNode::asText).contains(related);

    staff.put(patient(ann, seeAlso(related))).expect(200);

    assertThat(tree(ann).json().at("/people/0/records"))
        .map(JsonNode::asText)
        .containsExactly(ann, related);
    assertThat(tree(bob).json().at("/people/0/records")).map(JsonNode::asText).containsExactly(bob);
  }

  @Test
  void aSharedTargetOrIdentifierJoinsNobody() {
    String elsewhere = "https://elsewhere.example/fhir/" + Records.newPatient();
    String number = Records.identifier(Records.newId());
    staff.put(patient(ann, seeAlso(elsewhere), number)).expect(200);

    bobsApp.put(bob(seeAlso(elsewhere), number)).expect(200);

    assertApart();
    assertThat(staff.get(ann + "/$pedigree").expect(200).text()).doesNotContain("Bob", "\"male\"");
  }

  @Test
  void aRelativeInTheTreeCannotBecomeThePatient() {
    String son = Records.path(FamilyTreeIT.related(staff, ann, "SON"));
    String byNumber = "{'type':'seealso','other':{'identifier':{'value':'" + ann + "'}}}";
    staff.put(patient(ann, "'link':[" + byNumber + "]")).expect(200);
    ObjectNode linked = bob(seeAlso(son));
    staff.put(linked).expect(200);

    linked.withArrayProperty("link").add(Records.object(seeAlso(ann)).at("/link/0"));
    linked.withArrayProperty("link").add(Records.object("'a':" + byNumber).path("a"));
    bobsApp.put(linked).expect(200);

    JsonNode people = tree(ann).json().path("people");
    assertThat(people.at("/0/records")).map(JsonNode::asText).containsExactly(ann);
    assertThat(people.at("/1/records")).map(JsonNode::asText).containsExactly(bob, son);
  }

  @Test
  void aPatientLearnsNothingOfTheOtherEnd() {
    bobsApp.put(bob(seeAlso(ann))).expect(200);
    Reply ofStored = bobsApp.get(bob + "/$family-tree").expect(200);
    Reply anns = staff.asPatient(ann).get(ann + "/$family-tree").expect(200);
    bobsApp.put(bob(seeAlso(Records.newPatient()))).expect(200);

    assertThat(ofStored.text()).contains(NOTE).isEqualTo(bobsApp.get(bob + "/$family-tree").text());
    assertThat(anns.text()).doesNotContain(NOTE, "Bob", bob);
    assertThat(anns.header("Warning")).isNull();
  }

  @Test
  void aLargeRecordBlocksNoFamilyThatItLinksToOrSharesAnIdentifierWith() {
    String number = Records.newId();
    ObjectNode large = bob(seeAlso(ann), Records.identifier(number));
    for (int i = 0; i < 6; i++) {
      large.withArrayProperty("photo").addObject().put("title", "x".repeat(800_000));
    }

    bobsApp.put(large, "Prefer", "return=minimal").expect(200);

    assertThat(tree(ann).text()).contains(NOTE);
    assertThat(
            staff
                .get("Patient/$pedigree?identifier=urn:example:ids|" + number)
                .expect(200)
                .header("Warning"))
        .contains(bob);
  }

  @Test
  void anImportMakesConfirmedLinks() {
    String other = Records.newPatient();

    staff
        .send(
            "POST",
            "$import",
            Json.bytes(patient(other, seeAlso(ann))),
            "Content-Type",
            "application/fhir+ndjson")
        .expect(200);

    assertThat(tree(ann).text()).contains(other).doesNotContain(NOTE);
  }

  @Test
  void writesAtTheSameTimeKeepTheirOwnAuthors() throws Exception {
    Clients.together(
        16,
        client -> {
          String other = Records.newPatient();
          boolean byStaff = client % 2 == 0;
          return (byStaff ? staff : staff.asPatient(other))
              .put(patient(other, seeAlso(ann), "'gender':'" + (byStaff ? "female" : "male") + "'"))
              .expect(201);
        });

    JsonNode person = tree(ann).json().at("/people/0");
    assertThat(person.path("records")).hasSize(9);
    assertThat(person.path("sex").asText()).isEqualTo("female");
  }

  @Test
  void erasureTakesTheMarkWithIt() throws SQLException {
    bobsApp.put(bob(seeAlso(ann))).expect(200);
    assertThat(marksOnAnn()).isEqualTo(1);

    staff.send("POST", bob + "/$erase", new byte[0]).expect(200);

    assertThat(marksOnAnn()).isZero();
    assertThat(tree(ann).text()).doesNotContain(NOTE);
  }

  private int marksOnAnn() throws SQLException {
    try (Connection database = Stacks.shared().connect();
        PreparedStatement count =
            database.prepareStatement(
                "select count(*) from relatedperson.unconfirmed_link where target = relatedperson.link_target(?)")) {
      count.setString(1, ann);
      try (ResultSet rows = count.executeQuery()) {
        rows.next();
        return rows.getInt(1);
      }
    }
  }
}
