package dev.kindred.gateway.search;

import static dev.kindred.testing.Records.relatedPerson;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.SearchTable;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code _sort} and {@code _total}, within a type and across the services. */
@QuarkusTest
class SortTest {
  private static SearchTable table;

  @BeforeAll
  static void storeRecords() {
    table = new SearchTable(UnderTest.fhir());
    table.add(
        "e",
        relatedPerson(
            "Patient/@1", "'birthDate':'1990-05-05','gender':'male','name':[{'family':'zorn'}]"));
    table.add(
        "c",
        relatedPerson(
            "Patient/@1",
            "'birthDate':'1990-05-05','gender':'female','name':[{'family':'Ávila'},{'family':'Zz'}]"));
    table.add(
        "a",
        relatedPerson("Patient/@2", "'birthDate':'1990-05-05','name':[{'family':'van Aalst'}]"));
    table.add("f", relatedPerson("Patient/@1", "'gender':'male'"));
    table.add(
        "b",
        relatedPerson(
            "Patient/@1", "'birthDate':'1990','gender':'female','name':[{'family':'Berg'}]"));
    table.add("d", relatedPerson("Patient/@1"));
    table.add("bb", Records.of("Patient", "", "'birthDate':'1990-05-05','name':[{'family':'Ёж'}]"));
    table.add("g", Records.of("Patient", "", "'birthDate':'1950','name':[{'family':'Cole'}]"));
    table.add(
        "h",
        Records.history(
            "Patient/@1",
            "'date':'2020-01-01T00:30:00+01:00','relationship':" + Records.role("AUNT")));
    table.add(
        "i",
        Records.history(
            "Patient/@1", "'date':'2019-12-31T23:45:00Z','relationship':" + Records.role("SIS")));
    table.add("j", Records.of("List", "Patient/@1", "'date':'2019-12-31T23:40:00Z'"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          RelatedPerson?_sort=birthdate; b a c e d f
          RelatedPerson?_sort=-birthdate; b a c e d f
          RelatedPerson?_sort=birthdate,-_id; b e c a f d
          RelatedPerson?_sort=gender,-family; c b e f a d
          RelatedPerson?_sort=-gender&_sort=birthdate; e f b c a d
          RelatedPerson?_sort=family; c b a e d f
          RelatedPerson?_sort=-family; c e a b d f
          RelatedPerson?_sort=-patient; a b c d e f
          RelatedPerson?_sort=_id; a b c d e f
          RelatedPerson?_sort=-_id; f e d c b a
          ?_sort=birthdate; g b a bb c e d f
          ?_sort=-family; bb c e a g b d f
          ?_sort=date; h j i
          ?_sort=-date; i j h
          ?_sort=-degree,relationship; h a b c d e f i
          ?_sort=-_id; j i h g f e d c bb b a
          ?_sort=-birthdate&_type=Patient; bb g
          Patient/@1/*?_sort=-_id; j i h f e d c b
          """)
  void ordersEveryPage(String search, String expected) {
    table.assertOrder(search, expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RelatedPerson", ""})
  void theLastChangeSortsBothWays(String type) {
    FhirClient fhir = UnderTest.fhir();
    List<JsonNode> all = table.get(type + "?_tag=@").matches();
    Comparator<JsonNode> time = Comparator.comparing(Records::lastUpdated);

    Map.of("_lastUpdated", time, "-_lastUpdated", time.reversed())
        .forEach(
            (key, order) ->
                assertThat(fhir.find(table.own(type + "?_tag=@&_count=2&_sort=" + key)))
                    .isNotEmpty()
                    .isEqualTo(
                        all.stream()
                            .sorted(order.thenComparing(Records::id))
                            .map(Records::id)
                            .toList()));
  }

  @Test
  void longNamesSortByTheirStartAndThenById() {
    SearchTable longNames = new SearchTable(UnderTest.fhir());
    String start = "ж".repeat(5000);
    longNames.add("b", relatedPerson("Patient/@1", "'name':[{'text':'" + start + "a'}]"));
    longNames.add("a", relatedPerson("Patient/@1", "'name':[{'text':'" + start + "b'}]"));

    longNames.assertOrder("?_sort=name", "a b");
    longNames.assertMatches("RelatedPerson?name=" + start + "b", "a");
  }

  @ParameterizedTest
  @CsvSource({"RelatedPerson, 6", "'', 11", "Patient/@1/*, 8"})
  void theTotalIsCountedOnRequest(String path, String total) {
    FhirClient fhir = UnderTest.fhir();
    String search = table.own(path + "?_tag=@");

    for (String wish : List.of("accurate", "estimate")) {
      assertThat(fhir.pages(search + "&_count=4&_total=" + wish))
          .hasSizeGreaterThan(1)
          .map(page -> page.json().path("total").asText())
          .containsOnly(total);
    }
    assertThat(fhir.get(search + "&_total=none").expect(200).json().has("total")).isFalse();
    for (String countOnly : List.of("&_count=0", "&_summary=count")) {
      Reply page = fhir.get(search + countOnly).expect(200);
      assertThat(page.json().path("total").asText()).isEqualTo(total);
      assertThat(page.entries()).isEmpty();
      assertThat(page.link("next")).isEmpty();
    }
  }

  @Test
  void aCursorOfAnotherOrderIsRefused() {
    String next =
        table.get("RelatedPerson?_tag=@&_count=1&_sort=family").link("next").orElseThrow();

    UnderTest.fhir()
        .follow(next.replace("_sort=family", "_sort=birthdate"))
        .expectRefusal(400, "_cursor");
  }
}
