package dev.kindred.gateway.search;

import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.role;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.SearchTable;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Chains, {@code _has}, {@code _list}, compartments and includes, which cross the services. */
@QuarkusTest
class LinkedRecordsTest {
  private static SearchTable table;

  private final FhirClient fhir = UnderTest.fhir();

  @BeforeAll
  static void storeRecords() {
    table = new SearchTable(UnderTest.fhir());
    table.add("ann", Records.of("Patient", "", identifier("@A"), "'name':[{'given':['@Ann']}]"));
    table.add(
        "bob",
        Records.of(
            "Patient",
            "",
            identifier("@B"),
            "'link':[{'type':'seealso','other':{'reference':'Patient/@ann'}}]"));
    table.add("cy", Records.of("Patient", "", identifier("@C")));
    table.add(
        "mum",
        history(
            "Patient/@ann",
            code("@x"),
            "'participant':[{'actor':{'reference':'RelatedPerson/@teller'}},{'actor':{'reference':'Practitioner/@bob'}}]"));
    table.add(
        "dad",
        history(
            "https://ehr.example/fhir/Patient/@ann", code("@y"), "'relationship':" + role("FTH")));
    table.add("sis", history("Patient/@bob", code("@x"), "'relationship':" + role("SIS")));
    table.add("foreign", history("https://elsewhere.example/Patient/@cy", code("@x")));
    table.add("unstored", history("Patient/@nobody", code("@x")));
    table.add("teller", relatedPerson("Patient/@ann", "'name':[{'given':['@Tess']}]"));
    table.add("other", relatedPerson("Patient/@bob", identifier("@A")));
    table.add(
        "kin",
        Records.of(
            "List",
            "Patient/@ann",
            "'title':'@Kin'",
            items(
                "FamilyMemberHistory/@mum",
                "FamilyMemberHistory/@dad",
                "RelatedPerson/@teller",
                "Condition/@sis")));
    table.add(
        "outer",
        Records.of(
            "List",
            "Patient/@bob",
            "'source':{'reference':'Patient/@ann'}",
            items("List/@kin", "List/@outer")));
  }

  private static String code(String code) {
    return "'condition':[{'code':" + Records.concept("urn:example:c", code) + "}]";
  }

  private static String items(String... references) {
    return Stream.of(references)
        .map(reference -> "{'item':{'reference':'" + reference + "'}}")
        .collect(Collectors.joining(",", "'entry':[", "]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          FamilyMemberHistory?patient.identifier=urn:example:ids|@A; mum dad
          FamilyMemberHistory?patient:Patient.identifier=@A,@B; mum dad sis
          FamilyMemberHistory?patient.identifier=@C;
          FamilyMemberHistory?patient.identifier=@nothing;
          FamilyMemberHistory?patient.identifier=@A&patient.identifier=@B;
          FamilyMemberHistory?patient.identifier=@A&relationship=FTH; dad
          FamilyMemberHistory?patient.name:exact=@Ann; mum dad
          FamilyMemberHistory?patient.link:Patient.identifier=@A; sis
          FamilyMemberHistory?participant.name=@tess; mum
          FamilyMemberHistory?participant.identifier=@B;
          FamilyMemberHistory?patient._has:RelatedPerson:patient:name=@tess; mum dad
          RelatedPerson?patient._has:FamilyMemberHistory:patient:code=@y; teller
          List?item.code=@y; kin
          List?item=FamilyMemberHistory/@mum&item.code=@y; kin
          FamilyMemberHistory?patient=https://ehr.example/fhir/Patient/@ann&patient.name=@ann; mum dad
          FamilyMemberHistory?patient=@ann,@bob&patient.name=@ann; mum dad
          List?item:List.item.patient.identifier=@A; outer
          List?subject._has:FamilyMemberHistory:patient:code=@y; kin
          ?patient.identifier=@B; sis other outer
          Patient?_has:FamilyMemberHistory:patient:code=@x; ann bob
          Patient?_has:FamilyMemberHistory:patient:code=@x&_has:FamilyMemberHistory:patient:code=@y; ann
          Patient?_has:FamilyMemberHistory:patient:code=@nothing;
          Patient?_has:FamilyMemberHistory:participant:code=@x;
          Patient?_has:FamilyMemberHistory:patient:_has:List:item:title=@kin; ann
          Patient?_has:FamilyMemberHistory:patient:participant.name=@tess; ann
          ?_has:List:item:title=@kin; mum dad teller
          ?_has:RelatedPerson:patient:identifier=@A; bob
          FamilyMemberHistory?_list=@kin; mum dad
          FamilyMemberHistory?_list=List/@kin&code=@x; mum
          FamilyMemberHistory?_list=@outer;
          FamilyMemberHistory?_list=@absent;
          ?_list=@kin,@outer; mum dad teller kin outer
          Patient/@ann/FamilyMemberHistory?; mum dad
          Patient/@ann/FamilyMemberHistory?code=@x; mum
          Patient/@ann/FamilyMemberHistory?patient=@bob;
          Patient/@nobody/FamilyMemberHistory?; unstored
          Patient/@cy/FamilyMemberHistory?;
          Patient/@ann/List?; kin outer
          Patient/@bob/List?; outer
          Patient/@ann/*?; ann bob mum dad teller kin outer
          Patient/@ann/*?_type=RelatedPerson,List; teller kin outer
          Patient/@ann/*?relationship=MTH; mum teller
          """)
  void finds(String search, @Nullable String expected) {
    table.assertMatches(search, expected);
    table.assertMatches(search + "&_count=1", expected);
  }

  @ParameterizedTest
  @CsvSource({"Patient/@ann/_search, 7", "Patient/@ann/FamilyMemberHistory/_search, 2"})
  void aPostedCompartmentSearchPagesOn(String target, int matches) {
    Reply first = fhir.postForm(table.own(target), "_count=1").expect(200);

    assertThat(
            Stream.iterate(first, Objects::nonNull, page -> fhir.next(page).orElse(null))
                .flatMap(page -> page.ids().stream()))
        .hasSize(matches)
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          FamilyMemberHistory?_id=@mum,@dad&_include=FamilyMemberHistory:patient; ann
          FamilyMemberHistory?_id=@foreign,@unstored&_include=FamilyMemberHistory:patient;
          FamilyMemberHistory?_id=@mum&_include=FamilyMemberHistory:participant; teller
          FamilyMemberHistory?_id=@mum&_include=FamilyMemberHistory:encounter;
          FamilyMemberHistory?_id=@mum&_include=*; ann teller
          FamilyMemberHistory?_id=@mum&_revinclude=List:item; kin
          FamilyMemberHistory?_id=@sis&_revinclude=List:item;
          List?_id=@kin&_include=List:item; mum dad teller
          List?_id=@kin&_include=List:item:RelatedPerson; teller
          List?_id=@kin&_include=List:*; ann mum dad teller
          List?_id=@kin&_include=List:item&_include=FamilyMemberHistory:patient; mum dad teller
          List?_id=@kin&_include=List:item&_include:iterate=FamilyMemberHistory:patient; mum dad teller ann
          List?_id=@outer&_include=List:item; kin
          List?_id=@outer&_include:iterate=List:item; kin mum dad teller
          List?_id=@outer,@kin&_include=List:item:List;
          Patient?_id=@ann&_revinclude=FamilyMemberHistory:patient&_revinclude=RelatedPerson:patient; mum dad teller
          Patient?_id=@cy&_revinclude=*;
          Patient?_id=@ann&_revinclude=*; bob mum dad teller kin outer
          Patient?_id=@ann&_revinclude=RelatedPerson:patient&_revinclude:iterate=List:item; teller kin outer
          ?_id=@sis,@teller&_include=FamilyMemberHistory:patient,RelatedPerson:patient; ann bob
          Patient/@bob/FamilyMemberHistory?_include=FamilyMemberHistory:patient; bob
          """)
  void includes(String search, @Nullable String expected) {
    Reply page = table.get(search);

    assertThat(table.included(page))
        .containsExactlyInAnyOrderElementsOf(SearchTable.split(expected));
    assertThat(page.json().path("total").asInt()).isPositive().isEqualTo(page.ids().size());
  }

  @Test
  void eachPageHasTheIncludesOfItsOwnMatches() {
    assertThat(
            fhir.pages(
                table.own(
                    "FamilyMemberHistory?_id=@mum,@dad,@sis&_sort=_id&_count=1&_include=FamilyMemberHistory:patient")))
        .map(table::included)
        .containsExactly(List.of("ann"), List.of("ann"), List.of("bob"));
  }

  @Test
  void aVersionedReferenceIncludesThatVersionAndADeletedRecordIsLeftOut() {
    ObjectNode first = fhir.create(Records.minimal("Patient"));
    String patient = Records.path(first);
    fhir.put(Records.with(first, "'gender':'other'")).expect(200);
    fhir.create(history(patient + "/_history/1"));
    fhir.create(relatedPerson(patient));
    String includes = "?patient=" + patient + "&_include=*";

    assertThat(fhir.get("FamilyMemberHistory" + includes).json().at("/entry/1/resource"))
        .isEqualTo(first);
    assertThat(fhir.get("RelatedPerson" + includes).json().at("/entry/1/resource/gender").asText())
        .isEqualTo("other");
    fhir.delete(patient).expect(204);
    assertThat(fhir.get("RelatedPerson" + includes).expect(200).entries()).hasSize(1);
  }

  @Test
  void conditionalWritesFollowChains() {
    String number = Records.newId();
    String patient = Records.path(fhir.create(Records.of("Patient", "", identifier(number))));
    String search = "patient.identifier=" + number + "&relationship=MTH";
    String url = "FamilyMemberHistory?" + search;
    ObjectNode bystander = fhir.create(history(Records.newPatient()));

    String id = Records.id(fhir.post(history(patient), "If-None-Exist", search).expect(201).json());
    assertThat(Records.id(fhir.post(history(patient), "If-None-Exist", search).expect(200).json()))
        .isEqualTo(id);
    assertThat(Records.id(fhir.send("PUT", url, Json.bytes(history(patient))).expect(200).json()))
        .isEqualTo(id);
    Reply bundle = Bundles.transaction(fhir, Bundles.entry("PUT", url, history(patient)));
    assertThat(Records.versionId(Bundles.resource(bundle, 0))).isEqualTo("3");

    fhir.delete("FamilyMemberHistory?patient.identifier=" + Records.newId()).expect(204);
    assertThat(fhir.find(url)).containsExactly(id);
    fhir.delete(url).expect(204);
    assertThat(fhir.find(url)).isEmpty();
    fhir.get(Records.path(bystander)).expect(200);
  }
}
