package dev.kindred.conformance.releases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.terminology.ValueSet;
import dev.kindred.fhir.validation.Primitives;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/** Values for primitive elements: usual ones, and those at the edge of some release's format. */
final class SampleValues {
  private static final Map<String, String> USUAL =
      Map.ofEntries(
          Map.entry("boolean", "true false"),
          Map.entry("integer", "0 -3 2147483647"),
          Map.entry("integer64", "7 -5"),
          Map.entry("unsignedInt", "0 12"),
          Map.entry("positiveInt", "1 40"),
          Map.entry("decimal", "1 56.50 0.001 74"),
          Map.entry("string", "Anna Ünal a<b&\"c\" 😀"),
          Map.entry("markdown", "*told* plain"),
          Map.entry("code", "a FTH father F owner"),
          Map.entry("id", "a1 B-2.c"),
          Map.entry("uri", "urn:example:a http://example.org/b"),
          Map.entry("url", "http://example.org/c"),
          Map.entry("canonical", "http://example.org/d http://example.org/d|2"),
          Map.entry("oid", "urn:oid:1.2.3"),
          Map.entry("uuid", "urn:uuid:c757873d-ec9a-4326-a141-556f43239520"),
          Map.entry("base64Binary", "AAAA aGk="),
          Map.entry("date", "1950 1984-02 2020-02-29"),
          Map.entry("dateTime", "1950 2020-02-29 2024-05-06T07:08:09.120+02:00"),
          Map.entry("instant", "2024-05-06T07:08:09Z"),
          Map.entry("time", "07:08:09"));

  private static final Map<String, String> RARE =
      Map.of(
          "integer64", "9007199254740993",
          "decimal", "1.5e3 -2 0.1234567890123456789",
          "string", "two\nlines",
          "code", "a\tb",
          "oid", "urn:oid:7.1",
          "base64Binary", "AAAA\nAAAA",
          "dateTime", "2024-05-06T07:08:09 2024-05-06T07:08Z 2024-05-06T07:08:09.0123456789Z");

  /** Each moved between releases, and either name is valid in all of them. */
  private static final String MOVED_SYSTEMS =
      """
      http://terminology.hl7.org/CodeSystem/v3-RoleCode http://hl7.org/fhir/v3/RoleCode \
      http://hl7.org/fhir/familial-relationship http://hl7.org/fhir/v3/AdministrativeGender \
      http://hl7.org/fhir/administrative-gender http://terminology.hl7.org/CodeSystem/v2-0131 \
      http://hl7.org/fhir/patient-contact-relationship http://hl7.org/fhir/list-empty-reason""";

  /** For the value sets that are grammars: languages, media types, currencies and units. */
  private static final List<String> UNLISTED = List.of("en-GB", "text/plain", "EUR", "a");

  private static final List<String> UNQUOTED =
      List.of("boolean", "integer", "unsignedInt", "positiveInt", "decimal");

  private final Definitions definitions;
  private final Random random;
  private final boolean withRare;

  SampleValues(Definitions definitions, Random random, boolean withRare) {
    this.definitions = definitions;
    this.random = random;
    this.withRare = withRare;
  }

  JsonNode of(Property property) {
    String text = text(property);
    return UNQUOTED.contains(property.type().code())
        ? JsonReader.read(text)
        : TextNode.valueOf(text);
  }

  Optional<ValueSet> required(Property property) {
    return Optional.ofNullable(property.element().requiredValueSet())
        .flatMap(definitions.terminology()::valueSet);
  }

  String member(ValueSet valueSet) {
    List<String> codes = valueSet.codes();
    return codes.isEmpty()
        ? UNLISTED.stream()
            .filter(code -> valueSet.systemOf(code).isPresent())
            .findFirst()
            .orElse("a")
        : pick(codes);
  }

  private String text(Property property) {
    String type = property.type().code();
    if (required(property).isPresent()) {
      return member(required(property).get());
    }
    if (type.equals("xhtml")) {
      return withRare && definitions.release().hasEarlyJson() && random.nextBoolean()
          ? "<div>seen</div>"
          : "<div xmlns=\"http://www.w3.org/1999/xhtml\">seen</div>";
    }
    if (property.name().equals("language")) {
      return "en-GB";
    }
    if (withRare && property.element().path().equals("Coding.system") && random.nextBoolean()) {
      return pick(List.of(MOVED_SYSTEMS.split(" ")));
    }
    boolean rare = withRare && RARE.containsKey(type) && random.nextInt(8) == 0;
    return pick(
        Stream.of((USUAL.get(type) + (rare ? " " + RARE.get(type) : "")).split(" "))
            .filter(value -> Primitives.isWellFormed(type, value, definitions.release()))
            .toList());
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
