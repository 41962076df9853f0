package dev.kindred.api.search;

import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Uri parameters. An index value is the URI, which is also its key. */
final class UriKind implements ParameterKind {
  private static final String URI_FIELD = "u";
  private static final int MAX_ANCESTORS = 50;

  @Override
  public Set<String> modifiers() {
    return Set.of("below", "above", "contains");
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    if (element.json().isTextual()) {
      sink.value(Json.object().put(URI_FIELD, element.json().asText()));
      sink.key(element.json().asText());
    }
  }

  @Override
  public Probe probe(QueryValue value) {
    String uri = value.text();
    return switch (value.modifier()) {
      case "below" ->
          Probe.unkeyed(
              Match.any(
                  new Match.Is(URI_FIELD, uri),
                  new Match.StartsWith(URI_FIELD, uri.endsWith("/") ? uri : uri + "/")));
      case "contains" -> Probe.unkeyed(new Match.Contains(URI_FIELD, uri));
      case "above" -> oneOf(withAncestors(uri));
      default -> oneOf(List.of(uri));
    };
  }

  private static Probe oneOf(List<String> uris) {
    return new Probe(Match.isAny(URI_FIELD, uris), uris);
  }

  private static List<String> withAncestors(String uri) {
    List<String> uris = new ArrayList<>(List.of(uri));
    for (int slash = uri.indexOf('/');
        slash > 0 && uris.size() < 2 * MAX_ANCESTORS;
        slash = uri.indexOf('/', slash + 1)) {
      uris.add(uri.substring(0, slash));
      uris.add(uri.substring(0, slash + 1));
    }
    return uris;
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    return Optional.of(SortField.ofText(URI_FIELD));
  }
}
