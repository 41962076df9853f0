package dev.kindred.api.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MovedCodes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Token parameters. An index value has a system, a code and a folded text; codes are keys. */
final class TokenKind implements ParameterKind {
  private static final String SYSTEM = "s";
  static final String CODE = "c";
  static final String TEXT = "t";

  /** An identifier's types, each as its system, a space and its code. */
  private static final String TYPES = "k";

  private final CodeSets codeSets;

  TokenKind(CodeSets codeSets) {
    this.codeSets = codeSets;
  }

  @Override
  public Set<String> modifiers() {
    return Set.of("not", "text", "of-type", "in", "not-in", "below", "above");
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    JsonNode json = element.json();
    switch (element.type()) {
      case "CodeableConcept" -> concept(json, sink);
      case "CodeableReference" -> concept(json.path("concept"), sink);
      case "Coding" -> coding(json, sink);
      case "Identifier" -> identifier(json, sink);
      case "ContactPoint" ->
          add(json.path("system").textValue(), json.path("value").textValue(), null, sink);
      default -> {
        if (json.isValueNode() && !json.isNull()) {
          add(element.implicitSystem(), json.asText(), null, sink);
        }
      }
    }
  }

  private static void concept(JsonNode concept, Sink sink) {
    concept.path("coding").forEach(coding -> coding(coding, sink));
    add(null, null, concept.path("text").textValue(), sink);
  }

  private static void coding(JsonNode coding, Sink sink) {
    add(
        coding.path("system").textValue(),
        coding.path("code").textValue(),
        coding.path("display").textValue(),
        sink);
  }

  static void identifier(JsonNode identifier, Sink sink) {
    ObjectNode value =
        value(
            identifier.path("system").textValue(),
            identifier.path("value").textValue(),
            identifier.path("type").path("text").textValue());
    for (JsonNode type : identifier.path("type").path("coding")) {
      value
          .withArrayProperty(TYPES)
          .add(type.path("system").asText() + " " + type.path("code").asText());
    }
    add(value, sink);
  }

  private static void add(
      @Nullable String system, @Nullable String code, @Nullable String text, Sink sink) {
    add(value(system, code, text), sink);
  }

  private static void add(ObjectNode value, Sink sink) {
    if (value.has(CODE)) {
      sink.key(value.path(CODE).asText());
    }
    if (!value.isEmpty()) {
      sink.value(value);
    }
  }

  static ObjectNode value(@Nullable String system, @Nullable String code, @Nullable String text) {
    ObjectNode value = Json.object();
    if (system != null) {
      value.put(SYSTEM, SystemNames.indexed(system));
    }
    if (code != null) {
      value.put(CODE, code);
    }
    if (text != null) {
      value.put(TEXT, Folding.fold(text));
    }
    return value;
  }

  @Override
  public Probe probe(QueryValue value) {
    return switch (value.modifier()) {
      case "text" -> ofText(value);
      case "of-type" -> ofType(value);
      case "in", "not-in" -> codeSets.inValueSet(value);
      case "below", "above" -> codeSets.inHierarchy(value);
      default -> systemAndCode(value);
    };
  }

  private static Probe ofText(QueryValue value) {
    String folded = Folding.fold(value.text());
    if (folded.isEmpty()) {
      throw value.refusal("a text with a letter or a digit");
    }
    return Probe.unkeyed(new Match.StartsWith(TEXT, folded));
  }

  private static Probe ofType(QueryValue value) {
    List<String> parts = value.split('|').stream().map(QueryValue::text).toList();
    if (parts.size() != 3 || parts.contains("")) {
      throw value.refusal("the type's system|the type's code|the identifier's value");
    }
    List<String> types = new ArrayList<>(List.of(parts.get(0) + " " + parts.get(1)));
    MovedCodes.inR5(value.release(), parts.get(0), parts.get(1))
        .forEach(moved -> types.add(moved.system() + " " + moved.code()));
    return new Probe(
        Match.all(new Match.Is(CODE, parts.get(2)), Match.isAny(TYPES, types)),
        List.of(parts.get(2)));
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    return Optional.of(SortField.ofText(CODE));
  }

  /** The four forms: {@code code}, {@code system|code}, {@code |code} and {@code system|}. */
  static Probe systemAndCode(QueryValue value) {
    List<QueryValue> parts = value.split('|');
    String code = parts.get(parts.size() - 1).text();
    String system = parts.get(0).text();
    if (parts.size() > 2 || (system.isEmpty() && code.isEmpty())) {
      throw value.refusal("code, system|code, |code or system|; write a bar inside either as \\|");
    }
    String named = parts.size() == 1 ? null : system;
    String wanted = code.isEmpty() ? null : code;
    // The index has R5's systems and codes, but a record may also have kept the old ones.
    List<Probe> probes = new ArrayList<>(List.of(coded(named, wanted)));
    MovedCodes.inR5(value.release(), named, wanted)
        .forEach(moved -> probes.add(coded(moved.system(), moved.code())));
    return probes.size() == 1 ? probes.get(0) : Probe.anyOf(probes);
  }

  static Match isOf(String system) {
    return new Match.Is(SYSTEM, SystemNames.indexed(system));
  }

  /** A null stands for any system or code, and an empty system for none. */
  private static Probe coded(@Nullable String system, @Nullable String code) {
    if (system == null) {
      return new Probe(new Match.Is(CODE, requireNonNull(code)), List.of(code));
    }
    Match hasSystem = system.isEmpty() ? new Match.Not(new Match.Has(SYSTEM)) : isOf(system);
    return code == null
        ? Probe.unkeyed(hasSystem)
        : new Probe(Match.all(new Match.Is(CODE, code), hasSystem), List.of(code));
  }
}
