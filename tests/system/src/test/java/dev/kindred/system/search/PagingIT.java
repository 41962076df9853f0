package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pages of one type, and pages that the gateway joins from both services. */
class PagingIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();

  @Test
  void aPageHoldsFiftyUnlessTheClientSaysOtherwise() {
    store("RelatedPerson", 51);
    for (String search : List.of("RelatedPerson?patient=" + patient, "?patient=" + patient)) {
      assertThat(fhir.pages(search)).map(page -> page.ids().size()).containsExactly(50, 1);
      assertThat(fhir.get(search + "&_count=1000").expect(200).ids()).hasSize(51);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", ""})
  void aSearchsetSaysWhereEachMatchIs(String type) {
    String id = store("FamilyMemberHistory", 1).get(0);
    Reply page = fhir.get(type + "?patient=" + patient).expect(200);

    assertThat(Records.type(page.json())).isEqualTo("Bundle");
    assertThat(page.json().path("type").asText()).isEqualTo("searchset");
    assertThat(page.json().at("/entry/0/fullUrl").asText())
        .isEqualTo(fhir.base() + "/FamilyMemberHistory/" + id);
    assertThat(page.link("self").orElseThrow()).contains("patient=");
    assertThat(fhir.follow(page.link("self").orElseThrow()).ids()).containsExactly(id);
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", ""})
  void totalIsGivenWhenOnePageHoldsAllAndIsNeverWrong(String type) {
    String search = type + "?patient=" + patient;
    ObjectNode none = fhir.get(search).expect(200).json();
    assertThat(none.path("total").asText()).isEqualTo("0");
    assertThat(none.has("entry")).as("FHIR forbids an empty array").isFalse();

    store("FamilyMemberHistory", 3);
    Reply whole = fhir.get(search + "&_count=3").expect(200);
    assertThat(whole.json().path("total").asText()).isEqualTo("3");
    assertThat(whole.link("next")).isEmpty();
    assertThat(fhir.pages(search + "&_count=2"))
        .hasSize(2)
        .allSatisfy(page -> assertThat(page.json().path("total").asText()).isIn("", "3"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7, 8, 9})
  void pagesAcrossServicesAreFullAndHoldEachRecordOnce(int count) {
    List<String> ids = new ArrayList<>(store("FamilyMemberHistory", 3));
    ids.addAll(store("RelatedPerson", 4));
    ids.addAll(store("List", 1));
    List<Reply> pages = fhir.pages("?patient=" + patient + "&_count=" + count);

    assertThat(pages).flatMap(Reply::ids).containsExactlyInAnyOrderElementsOf(ids);
    assertThat(pages)
        .hasSize((ids.size() + count - 1) / count)
        .allSatisfy(page -> assertThat(page.ids()).hasSizeBetween(1, count));
    assertThat(pages.get(0).json().path("total").asText()).isIn("8", count < 8 ? "" : "8");
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", ""})
  void writesBetweenPagesRepeatAndSkipNothing(String type) {
    List<String> lasting = new ArrayList<>(store("FamilyMemberHistory", 9));
    if (type.isEmpty()) {
      lasting.addAll(store("RelatedPerson", 6));
    }
    List<String> seen = new ArrayList<>();
    Optional<Reply> page = Optional.of(fhir.get(type + "?_count=3&patient=" + patient));
    while (page.isPresent()) {
      seen.addAll(page.get().ids());
      assertThat(seen).doesNotHaveDuplicates();
      fhir.delete(Records.path(page.get().matches().get(0))).expect(204);
      fhir.get(type + "?patient=" + patient).matches().forEach(r -> fhir.put(r).expect(200));
      store("FamilyMemberHistory", 1);
      page = fhir.next(page.get());
    }
    assertThat(seen).containsAll(lasting);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RelatedPerson/_search", "_search"})
  void theNextLinkOfAPostedSearchKeepsItsCriteria(String target) {
    String name = "'name':[{'text':'a&b=c+d é#'}]";
    String first = Records.id(fhir.create(Records.relatedPerson(patient, name)));
    store("RelatedPerson", 2);
    String second = Records.id(fhir.create(Records.relatedPerson(patient, name)));

    Reply page =
        fhir.postForm(target + "?patient=" + patient, "name=a%26b%3Dc%2Bd+%C3%A9%23&_count=1")
            .expect(200);
    assertThat(page.ids()).containsExactly(first);
    assertThat(page.link("next").orElseThrow()).contains("_cursor=");
    assertThat(fhir.next(page).orElseThrow().ids()).containsExactly(second);
  }

  @ParameterizedTest
  @ValueSource(strings = {"List?", "List/_history?", "?status=current&"})
  void badPagingParametersAreRefused(String search) {

    fhir.get(search + "_count=-1").expectRefusal(400, "_count");
    fhir.get(search + "_count=many").expectRefusal(400, "_count");

    fhir.get(search + "_cursor=garbled").expectRefusal(400, "_cursor");
  }

  private List<String> store(String type, int count) {
    return Stream.generate(() -> Records.id(fhir.create(Records.of(type, patient))))
        .limit(count)
        .toList();
  }
}
