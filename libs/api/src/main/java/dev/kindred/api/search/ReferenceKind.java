package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.ReferenceTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Reference parameters. An index value has a local target's type and id or another's URL, and the
 * version; the id or URL is the key. A reference's identifier is indexed beside it, as a token.
 */
final class ReferenceKind implements ParameterKind {
  static final String TYPE = "y";
  static final String ADDRESS = "r";
  private static final String VERSION = "v";

  private final LocalBases bases;

  ReferenceKind(LocalBases bases) {
    this.bases = bases;
  }

  @Override
  public Set<String> modifiers() {
    return Set.of("identifier");
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    JsonNode json =
        element.type().equals("CodeableReference")
            ? element.json().path("reference")
            : element.json();
    if (json.isTextual()) {
      add(canonical(json.asText()), sink);
    } else if (json.path("reference").isTextual()) {
      add(bases.resolve(json.path("reference").asText()), sink);
    }
    TokenKind.identifier(json.path("identifier"), sink);
  }

  private ReferenceTarget canonical(String text) {
    String[] parts = text.split("\\|", 2);
    ReferenceTarget target = bases.resolve(parts[0]);
    return parts.length == 1
        ? target
        : new ReferenceTarget(target.local(), target.type(), target.address(), parts[1]);
  }

  private static void add(ReferenceTarget target, Sink sink) {
    ObjectNode value = Json.object().put(ADDRESS, target.address());
    if (target.local()) {
      value.put(TYPE, target.type());
    }
    if (target.version() != null) {
      value.put(VERSION, target.version());
    }
    sink.value(value);
    sink.key(target.address());
  }

  /** What a query value points at. A bare id is local, and of the modifier's type or of any. */
  ReferenceTarget target(QueryValue value) {
    String text = value.text();
    String type = value.modifier().isEmpty() ? null : value.modifier();
    if (Ids.isValid(text)) {
      return new ReferenceTarget(true, type, text, null);
    }
    ReferenceTarget target = canonical(text);
    if (!target.local() && target.address().indexOf(':') < 1) {
      throw value.refusal("an id, a reference such as Patient/1, or an absolute URL");
    }
    if (type != null && target.type() != null && !type.equals(target.type())) {
      throw value.refusal("a reference to a " + type);
    }
    return target;
  }

  @Override
  public Probe probe(QueryValue value) {
    if (value.modifier().equals("identifier")) {
      return TokenKind.systemAndCode(value);
    }
    ReferenceTarget target = target(value);
    List<Match> matches = new ArrayList<>(List.of(new Match.Is(ADDRESS, target.address())));
    if (target.local() && target.type() != null) {
      matches.add(new Match.Is(TYPE, target.type()));
    }
    if (target.version() != null) {
      matches.add(new Match.Is(VERSION, target.version()));
    }
    return new Probe(new Match.All(matches), List.of(target.address()));
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    return Optional.of(SortField.ofText(ADDRESS));
  }
}
