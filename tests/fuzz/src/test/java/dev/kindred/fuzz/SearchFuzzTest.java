package dev.kindred.fuzz;

import static dev.kindred.fuzz.Mutations.pick;
import static dev.kindred.fuzz.Mutations.words;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.ParameterCompiler;
import dev.kindred.api.search.ParameterNames;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.search.SearchParameter;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.StoredType;
import java.time.Clock;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SearchFuzzTest {
  private static final List<StoredType> TYPES = List.of(StoredType.values());
  private static final List<Release> RELEASES = List.of(Release.values());

  /** HL7's parameters on these types have no number, quantity or composite among them. */
  private static final String FURTHER =
      """
      [{"code":"rank","type":"number","expression":"telecom.rank","url":"urn:x:rank","base":["Patient"]},
       {"code":"age","type":"quantity","expression":"extension.value","url":"urn:x:age","base":["Patient"]},
       {"code":"both","type":"composite","expression":"Patient","base":["Patient"],"component":[
         {"definition":"urn:x:rank","expression":"telecom.rank"},{"definition":"urn:x:age","expression":"extension.value"}]}]""";

  private static final SearchCatalog CATALOG =
      SearchCatalog.compile(
          new ParameterCompiler(
              Definitions.r5(),
              LocalBases.of(List.of("https://h.example/fhir")),
              Clock.systemUTC()),
          TYPES,
          JsonReader.read(FURTHER).valueStream().map(one -> (ObjectNode) one).toList());

  private static final List<String> MODIFIERS =
      words(
          """
          :missing :exact :contains :text :not :in :not-in :above :below :of-type :identifier :Patient
          :code-text :text-advanced :asc .name :Patient.name
          """);
  private static final List<String> WORDS =
      words(
          """
          | $ , \\, \\| \\$ %00 %FF %C3 %E2%80%A8 %2 % + & = : . / _history eq ne gt le sa eb ap T Z
          0000 9999 13 60 %2B14:00 -23:59 e99 true http://hl7.org/fhir/ValueSet/administrative-gender
          """);

  @Test
  void queries() throws InterruptedException {
    Fuzzer.run(15_000, SearchFuzzTest::search, SearchFuzzTest::parse);
  }

  /** A release, a type and a query. */
  private static String search(Random random) {
    StoredType type = pick(random, TYPES);
    List<SearchParameter> parameters = List.copyOf(CATALOG.of(type).values());
    StringJoiner query = new StringJoiner("&");
    for (int left = 1 + random.nextInt(2); left > 0; left--) {
      SearchParameter parameter = pick(random, parameters);
      String modifier = random.nextInt(4) == 0 ? pick(random, MODIFIERS) : "";
      query.add(
          parameter.code()
              + modifier
              + "="
              + Mutations.of(value(parameter, random), WORDS, random));
    }
    if (random.nextInt(3) == 0) {
      String position = pick(random, words("[1] [null,1] [\"a\",1] [1e999,-1] [[],{}] {} 7"));
      Stream.of(
              "_sort=-" + pick(random, parameters).code(),
              "_count=20",
              "_total=none",
              "_cursor=" + Cursor.encode(JsonReader.read(position)))
          .filter(one -> random.nextBoolean())
          .forEach(query::add);
    }
    String text = query.toString();
    return "%s %s %s"
        .formatted(
            random.nextBoolean() ? Release.R5.name() : pick(random, RELEASES).name(),
            type.name(),
            random.nextInt(4) == 0 ? Mutations.of(text, WORDS, random) : text);
  }

  private static String value(SearchParameter parameter, Random random) {
    return pick(
        random,
        words(
            switch (parameter.type()) {
              case "date" ->
                  "2024 ge2024-02 ap2024-02-29 lt2024-02-29T23:59:59.999-08:00 0001,9999";
              case "number" -> "1 gt-0.50 ap1e2 ne100";
              case "quantity" -> "5 le5.4|http://unitsofmeasure.org|a ap5||mo";
              case "composite" -> "1$5 gt1$le5||a";
              case "reference" ->
                  "p1 Patient/p1/_history/2 https://h.example/fhir/Patient/p1 urn:x|1";
              case "uri" -> "https://h.example/a/b|1.0 urn:oid:1.2";
              case "token" ->
                  "male true urn:x|a,b |a urn:x| urn:x|MR|1 http://terminology.hl7.org/CodeSystem/v3-RoleCode|PRN";
              default -> "Ana Zo%C3%AB de+la\\,Cruz";
            }));
  }

  private static void parse(String search) {
    String[] parts = search.split(" ", 3);
    Release release = Release.valueOf(parts[0]);
    StoredType type = StoredType.valueOf(parts[1]);
    Set<String> known = ParameterNames.of(release).own(type, CATALOG.of(type)).keySet();
    Query query =
        SearchNames.screen(Query.parse(parts[2]), known, type.fhirName(), Leniency.NONE).query();
    Search.parse(CATALOG, type, query, release).identity();
  }
}
