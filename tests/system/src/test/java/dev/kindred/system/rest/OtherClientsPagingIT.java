package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways to page that clients bring from other servers. */
class OtherClientsPagingIT {
  private static final String FMH = "FamilyMemberHistory";
  private static final FhirClient SYSTEM = Stacks.shared().fhir();
  private static final String PATIENT = Records.newPatient();
  private static final String ID = PATIENT.substring("Patient/".length());
  private static final FhirClient OWN = SYSTEM.asPatient(PATIENT);

  @BeforeAll
  static void storeAFamily() {
    for (int i = 0; i < 3; i++) {
      SYSTEM.put(Records.of("Patient", PATIENT).put("id", ID));
      SYSTEM.put(Records.history(PATIENT).put("id", ID));
      SYSTEM.create(Records.history(PATIENT, "'date':'202" + (5 - i) + "'"));
      SYSTEM.create(Records.relatedPerson(PATIENT));
      SYSTEM.create(
          Records.of("List", PATIENT, "'code':" + Records.concept("http://loinc.org", "8670-2")));
    }
  }

  private static Stream<String> paged() {
    return Stream.of(
            "FamilyMemberHistory?patient=@",
            "FamilyMemberHistory?patient=@&_sort=date",
            "FamilyMemberHistory?patient=@&_include=FamilyMemberHistory:patient",
            "/fhir/dstu2/FamilyMemberHistory?patient=@",
            "/fhir/0.4.0/FamilyHistory?patient=@",
            "?patient=@",
            "?patient=@&_sort=-_lastUpdated",
            "Patient/@/*?",
            "Patient/@/List?",
            "Patient/@/$everything?",
            "_history?",
            "_history?_sort=_lastUpdated",
            "FamilyMemberHistory/_history?_sort=_lastUpdated",
            "FamilyMemberHistory/@/_history?",
            "AuditEvent?patient=@&action=C,U",
            "SearchParameter?base=List",
            "OperationDefinition?")
        .map(target -> target.replace("@", ID));
  }

  private static List<String> results(List<Reply> pages) {
    return pages.stream()
        .flatMap(page -> page.entries().stream())
        .filter(entry -> entry.at("/search/mode").asText("match").equals("match"))
        .map(
            entry ->
                Records.path(entry.path("resource"))
                    + "/"
                    + Records.versionId(entry.path("resource")))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("paged")
  void anOffsetStartsLaterAndItsLinksGoOnFromThere(String target) {
    List<String> all = results(OWN.pages(target));
    assertThat(all).hasSizeGreaterThan(2);
    for (int offset : List.of(0, 1, 2, all.size() - 1, all.size(), all.size() + 1)) {
      List<Reply> pages = OWN.pages(target + "&_count=2&_offset=" + offset);

      assertThat(results(pages))
          .as("from %s", offset)
          .isEqualTo(all.stream().skip(offset).toList());
      pages.forEach(
          page -> assertThat(page.json().path("total").asInt(all.size())).isEqualTo(all.size()));
    }
    OWN.get(target + "&_offset=10000").expect(200);
    assertThat(OWN.get(target + "&_offset=10001").expect(400).text()).contains("_offset", "10000");
    assertThat(OWN.get(target + "&_offset=-1").expect(400).text()).contains("_offset");
  }

  @ParameterizedTest
  @MethodSource("paged")
  void aCountAboveTheLimitStandsForTheLimit(String target) {
    Reply page = OWN.get(target + "&_count=99999999999999999999").expect(200);

    assertThat(results(List.of(page))).isEqualTo(results(OWN.pages(target)));
    assertThat(page.link("self").orElseThrow()).endsWith("_count=1000");
  }

  @Test
  void aCountAboveTheLimitGivesAFullPageAndANextLink() {
    String patient = Records.newPatient();
    List<ObjectNode> entries =
        Stream.generate(() -> Bundles.entry("POST", FMH, Records.history(patient)))
            .limit(1001)
            .toList();
    Bundles.send(SYSTEM, "transaction", entries, "Prefer", "return=minimal").expect(200);

    for (String target :
        List.of(FMH + "?", "_history?", patient + "/$everything?", patient + "/$changes?")) {
      assertThat(SYSTEM.asPatient(patient).pages(target + "_count=5000"))
          .as(target)
          .extracting(page -> page.entries().size())
          .containsExactly(1000, 1);
    }
  }

  @Test
  void aCursorBesideAnOffsetPassesOverNothingMore() {
    String search = FMH + "?patient=" + ID + "&_count=1&_offset=1";
    Reply first = OWN.get(search);
    String cursor = first.link("next").orElseThrow().replaceFirst(".*_cursor=", "");

    assertThat(OWN.get(search + "&_cursor=" + cursor).ids())
        .isEqualTo(OWN.next(first).orElseThrow().ids());
  }

  @Test
  void whatAnOffsetPassesOverIsNotAuditedAsRead() {
    String patient = Records.newPatient();
    String passed = Records.id(SYSTEM.create(Records.history(patient)));
    String shown = Records.id(SYSTEM.create(Records.relatedPerson(patient)));

    assertThat(SYSTEM.find("?patient=" + patient + "&_offset=1")).containsExactly(shown);
    assertThat(SYSTEM.get("AuditEvent?action=R&patient=" + patient).text())
        .contains(shown)
        .doesNotContain(passed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"_history", "FamilyMemberHistory/_history", "Patient/@/_history"})
  void aHistoryIsSortedEitherWay(String route) {
    String target = route.replace("@", ID) + "?_count=2&_sort=";
    List<Instant> times =
        OWN.pages(target + "_lastUpdated").stream()
            .flatMap(page -> page.entries().stream())
            .map(entry -> Records.lastUpdated(entry.path("resource")))
            .toList();
    List<String> newestFirst = results(OWN.pages(route.replace("@", ID)));

    assertThat(times).isSorted().hasSameSizeAs(newestFirst);
    assertThat(results(OWN.pages(target + "-_lastUpdated"))).isEqualTo(newestFirst);
    assertThat(results(OWN.pages(target + "none"))).hasSameElementsAs(newestFirst);
    OWN.get(target + "date").expectRefusal(400, "_sort", "_lastUpdated");
  }
}
