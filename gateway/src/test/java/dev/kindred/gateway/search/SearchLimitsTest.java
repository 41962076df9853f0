package dev.kindred.gateway.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Kindred does not support, or not in that amount, it refuses by name. */
@QuarkusTest
class SearchLimitsTest {
  private final FhirClient fhir = UnderTest.fhir();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          Patient?_text=a; _text
          Patient?_content=a; _content
          Patient?_filter=a; _filter
          Patient?_query=a; _query
          Patient?_in=Group/1; _in
          Patient?_contained=true; _contained
          Patient?name:text=a; name:text
          Patient?name:exakt=a; exakt exact
          Patient?name:=a; name:
          Patient?gender:code-text=a; code-text
          Patient?gender:missing=yes; gender:missing yes
          Patient?birthdate:not=2020; birthdate:not
          Patient?birthdate=2020-01-01+10:30; birthdate
          Patient?identifier:of-type=MR|1; identifier:of-type
          Patient?identifier=a|b|c; identifier
          Patient?link:Device=1; link:Device
          Patient?link:Patient=RelatedPerson/1; link:Patient
          Patient?_total=some; _total some
          Patient?_sort=nmae; nmae name
          Patient?_sort=phonetic; _sort phonetic
          Patient?_sort=link.name; _sort link.name
          Patient?_sort=name,name,name,name,name,name,name,name,name; _sort 8
          Patient?_has:Observation:patient:code=1; Observation
          Patient?_has:RelatedPerson:patient=1; _has
          Patient?_has:RelatedPerson:name:name=1; reference
          Patient?_has:RelatedPerson:patient:nmae=1; nmae name
          Patient?_has:RelatedPerson:patient:_count=1; _count
          Patient?_has:RelatedPerson:patient:_select-target=List; _select-target
          Patient?_has:RelatedPerson:patient:name=; empty
          List?_has:RelatedPerson:patient:name=a; patient List
          List?_include=List:title; _include title
          List?_include=item; _include item
          List?_include=List:patient:List; _include patient
          List?_include:deep=List:item; _include:deep
          List?_list=$current-problems; _list
          List?encounter.status=planned; encounter.status
          List?patient.nmae=a; nmae name
          List?title.name=a; title reference
          List?item:List.item:List.item:List.item:List.title=a; 3 steps
          FamilyMemberHistory?code:below=http://snomed.info/sct|254837009; code:below snomed.info
          FamilyMemberHistory?code:in=https://sets.example/ValueSet/1; code:in sets.example
          FamilyMemberHistory?relationship:below=SIBB; SIBB SIB
          FamilyMemberHistory?degree=first; degree first
          FamilyMemberHistory?onset-age=5|http://unitsofmeasure.org|kg; onset-age kg
          FamilyMemberHistory?code-onset-age=254837009; code$onset-age
          Patient/1/List?nmae=a; nmae
          _history?_at=2020; _at
          _history?_type=Observation; Observation
          """)
  void isRefusedByName(String search, String mentions) {
    fhir.get(search).expectRefusal(400, mentions.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource({
    "name, n, 1000",
    "name:contains, n, 1000",
    "identifier, urn:example:ids|n, 1000",
    "_id, n, 10000",
    "link, Patient/n, 10000",
    "_source:above, urn:example:n/, 100"
  })
  void orValuesEndAtTheirLimit(String name, String start, int limit) {
    String search = "Patient/_search?_id=" + Records.id(fhir.create(Records.minimal("Patient")));

    assertThat(fhir.postForm(search, name + "=" + values(start, limit)).expect(200).ids())
        .isEmpty();
    fhir.postForm(search, name + "=" + values(start, limit + 1))
        .expectRefusal(400, name, "at most " + limit);
  }

  @Test
  void fullParametersAreLimitedTogether() {
    String ids = "&_id=" + values("n", 10_000);

    fhir.postForm("Patient/_search", ids.repeat(5)).expect(200);
    fhir.postForm("Patient/_search", ids.repeat(6)).expectRefusal(400, "_id", "50000");
  }

  @Test
  void aContainedTextIsLimited() {
    String name = "ﷺ".repeat(200);
    String id =
        Records.id(fhir.create(Records.of("Patient", "", "'name':[{'text':'" + name + "'}]")));

    assertThat(fhir.find("Patient?_id=" + id + "&name:contains=" + name)).containsExactly(id);
    fhir.get("Patient?name:contains=a" + name).expectRefusal(400, "name:contains", "200");
  }

  @Test
  void chainsAreLimitedInNumber() {
    String chain = "&patient.identifier=" + Records.newId();

    fhir.get("List?" + chain.repeat(10)).expect(200);
    fhir.get("List?" + chain.repeat(11)).expectRefusal(400, "10 chained");
  }

  @Test
  void aStepWithTooManyMatchesIsTakenFromTheOtherSide() {
    String number = Records.newId();
    String last = Records.id(fhir.create(Records.of("Patient", "", Records.identifier(number))));
    String full = list("Patient/" + last + "," + values("Patient/" + last + "-", 9_999));
    String further = list("Patient/" + Records.newId());

    assertThat(fhir.find("Patient?_list=" + full)).containsExactly(last);
    for (String chain : List.of("_list=", "_has:List:item:_id=")) {
      assertThat(fhir.find("Patient?identifier=" + number + "&" + chain + full + "," + further))
          .containsExactly(last);
    }
  }

  @Test
  void includesPastTheLimitAreRefusedAndNeverCutShort() {
    String patient = Records.path(fhir.create(Records.minimal("Patient")));
    String search = patient.replace("/", "?_id=") + "&_revinclude=RelatedPerson:patient";
    String photo = "'photo':[{'contentType':'image/png','data':'" + "AAAA".repeat(750_000) + "'}]";
    List<ObjectNode> stored = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      stored.add(fhir.create(Records.relatedPerson(patient, photo)));
    }

    assertThat(fhir.get(search).expect(200).entries()).hasSize(6);
    stored.add(fhir.create(Records.relatedPerson(patient, photo)));
    fhir.get(search).expectRefusal(400, "_revinclude", "16 MiB");
    stored.forEach(record -> fhir.delete(Records.path(record)).expect(204));
  }

  @Test
  void anIncludeIteratesTenTimes() {
    List<String> lists = new ArrayList<>(List.of(list("Condition/1")));
    while (lists.size() < 11) {
      lists.add(list("List/" + lists.get(lists.size() - 1)));
    }

    assertThat(
            fhir.get("List?_include:iterate=List:item&_id=" + lists.get(9)).expect(200).entries())
        .hasSize(10);
    fhir.get("List?_include:iterate=List:item&_id=" + lists.get(10))
        .expectRefusal(400, "_include:iterate", "10 steps");
  }

  private String list(String references) {
    ObjectNode list = Records.minimal("List");
    for (String reference : references.split(",", -1)) {
      list.withArrayProperty("entry").addObject().putObject("item").put("reference", reference);
    }
    return Records.id(fhir.create(list));
  }

  private static String values(String start, int count) {
    return IntStream.range(0, count).mapToObj(i -> start + i).collect(Collectors.joining(","));
  }
}
