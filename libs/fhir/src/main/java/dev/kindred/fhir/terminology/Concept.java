package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A code with its words.
 *
 * @param properties the values by property, as a filter would write them
 */
record Concept(
    String code,
    @Nullable String display,
    List<Designation> designations,
    Map<String, List<String>> properties) {
  static final String INACTIVE = "inactive";
  static final String NOT_SELECTABLE = "notSelectable";

  record Designation(@Nullable String language, String value) {}

  /** Reads a concept of a code system, of an {@code include} or of an expansion. */
  static Concept of(JsonNode json, Map<String, String> standardNames) {
    Map<String, List<String>> properties = new HashMap<>();
    for (JsonNode property : json.path("property")) {
      String name = property.path("code").asText();
      for (String key : new HashSet<>(List.of(name, standardNames.getOrDefault(name, name)))) {
        properties.computeIfAbsent(key, unused -> new ArrayList<>(1)).addAll(values(property));
      }
    }
    if (json.path(INACTIVE).asBoolean()) {
      properties.put(INACTIVE, List.of("true"));
    }
    if (json.path("abstract").asBoolean()) {
      properties.put(NOT_SELECTABLE, List.of("true"));
    }
    return new Concept(
        json.path("code").asText(),
        json.path("display").textValue(),
        json.path("designation")
            .valueStream()
            .filter(one -> one.has("value"))
            .map(
                one ->
                    new Designation(one.path("language").textValue(), one.path("value").asText()))
            .toList(),
        Map.copyOf(properties));
  }

  private static List<String> values(JsonNode property) {
    JsonNode coding = property.path("valueCoding");
    if (coding.isObject()) {
      String code = coding.path("code").asText();
      return List.of(code, coding.path("system").asText() + "|" + code);
    }
    return property
        .propertyStream()
        .filter(member -> member.getKey().startsWith("value"))
        .map(member -> member.getValue().asText())
        .toList();
  }

  List<String> property(String name) {
    return properties.getOrDefault(name, List.of());
  }

  boolean isInactive() {
    return property(INACTIVE).contains("true")
        || property("status").contains("retired")
        || property("status").contains(INACTIVE);
  }

  boolean isAbstract() {
    return property(NOT_SELECTABLE).contains("true");
  }

  /** This concept of a value set, completed by what its code system says. */
  Concept over(Concept defined) {
    Map<String, List<String>> all = new HashMap<>(defined.properties);
    all.putAll(properties);
    Stream<Designation> replaced =
        Stream.ofNullable(defined.display)
            .filter(text -> display != null && !text.equals(display))
            .map(text -> new Designation(null, text));
    return new Concept(
        code,
        display == null ? defined.display : display,
        Stream.of(designations.stream(), defined.designations.stream(), replaced)
            .flatMap(Function.identity())
            .distinct()
            .toList(),
        all);
  }

  /** The display and every designation. */
  List<String> names() {
    return Stream.concat(Stream.ofNullable(display), designations.stream().map(Designation::value))
        .distinct()
        .toList();
  }

  /** In the first of these languages that it has: de serves de-AT, and de-AT serves de. */
  @Nullable String displayIn(List<String> languages) {
    for (String wanted : languages) {
      Optional<Designation> best =
          designations.stream()
              .filter(
                  one ->
                      one.language() != null
                          && primary(one.language()).equalsIgnoreCase(primary(wanted)))
              .min(Comparator.comparing(one -> distance(wanted, one.language())));
      if (best.isPresent()) {
        return best.get().value();
      }
    }
    return display;
  }

  private static int distance(String wanted, @Nullable String language) {
    return wanted.equalsIgnoreCase(language)
        ? 0
        : primary(wanted).equalsIgnoreCase(language) ? 1 : 2;
  }

  /** With its display as the first designation in the language of the resource that gives it. */
  Concept writtenIn(@Nullable String language) {
    return language == null || display == null
        ? this
        : new Concept(
            code,
            display,
            Stream.concat(Stream.of(new Designation(language, display)), designations.stream())
                .toList(),
            properties);
  }

  private static String primary(String language) {
    return language.split("-", 2)[0];
  }
}
