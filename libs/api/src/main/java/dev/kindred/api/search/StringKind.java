package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** String parameters. An index value has the folded text and the exact one; prefixes are keys. */
final class StringKind implements ParameterKind {
  static final String FOLDED = "f";
  private static final String EXACT = "x";

  /**
   * A query is looked up by the longest of these prefixes that it has, then checked in the row.
   * With a gap among the short ones, "mx" would read every name that starts with "m".
   */
  private static final int[] KEY_LENGTHS = {6, 4, 3, 2, 1};

  private static final int MAX_FAMILY_PARTS = 8;
  private static final List<String> NAME_PARTS =
      List.of("family", "given", "prefix", "suffix", "text");
  private static final List<String> ADDRESS_PARTS =
      List.of("line", "city", "district", "state", "postalCode", "country", "text");

  private final boolean familyNames;

  /** With {@code familyNames}, plain strings are family names. */
  StringKind(boolean familyNames) {
    this.familyNames = familyNames;
  }

  @Override
  public Set<String> modifiers() {
    return Set.of("exact", "contains");
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    eachText(element, (part, text) -> add(text, part.equals("family") || familyNames, sink));
  }

  /** Hands over each text of an element, with the name of the part it stands in. */
  static void eachText(TypedValue element, BiConsumer<String, String> action) {
    if (element.json().isTextual()) {
      action.accept("", element.json().asText());
      return;
    }
    for (String part : element.type().equals("Address") ? ADDRESS_PARTS : NAME_PARTS) {
      JsonNode found = element.json().path(part);
      for (JsonNode text : found.isArray() ? found : List.of(found)) {
        if (text.isTextual()) {
          action.accept(part, text.asText());
        }
      }
    }
  }

  private static void add(String text, boolean familyName, Sink sink) {
    String folded = Folding.fold(text);
    sink.value(keyed(folded, sink).put(EXACT, exact(text)));
    // Each part of "Carreño Quiñones" finds it (FHIR search.html#string).
    int space = familyName ? folded.indexOf(' ') : -1;
    for (int parts = 1; space > 0 && parts < MAX_FAMILY_PARTS; parts++) {
      sink.value(keyed(folded.substring(space + 1), sink));
      space = folded.indexOf(' ', space + 1);
    }
  }

  private static ObjectNode keyed(String folded, Sink sink) {
    keys(folded).forEach(sink::key);
    return Json.object().put(FOLDED, folded);
  }

  private static Stream<String> keys(String folded) {
    return Arrays.stream(KEY_LENGTHS)
        .filter(length -> length <= folded.length())
        .mapToObj(length -> folded.substring(0, length));
  }

  private static String exact(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  @Override
  public Probe probe(QueryValue value) {
    String folded = Folding.fold(value.text());
    List<String> key = keys(folded).limit(1).toList();
    // Nothing is left of a value such as "-", and nothing is a prefix of every text.
    String field = folded.isEmpty() ? EXACT : FOLDED;
    String text = folded.isEmpty() ? exact(value.text()) : folded;
    return switch (value.modifier()) {
      case "exact" -> new Probe(new Match.Is(EXACT, exact(value.text())), key);
      case "contains" -> Probe.unkeyed(new Match.Contains(field, text));
      default -> new Probe(new Match.StartsWith(field, text), key);
    };
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    // The later parts of a family name have no exact text, and do not count.
    return Optional.of(new SortField(FOLDED, false, EXACT));
  }
}
