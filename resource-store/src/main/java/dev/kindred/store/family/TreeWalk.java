package dev.kindred.store.family;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.edge.Offload;
import dev.kindred.edge.Together;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.family.Proband;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.rest.Query;
import dev.kindred.fhir.search.Criterion;
import dev.kindred.fhir.search.Search;
import dev.kindred.fhir.search.SearchCatalog;
import dev.kindred.store.records.Version;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the records of a family tree, one ring of people at a time. A person is a set of names,
 * such as {@code Patient/1} and {@code RelatedPerson/2}, that links of type seealso join.
 */
final class TreeWalk {
  private static final int NAMES_IN_A_SEARCH = 200;

  private final Gathering gathering;
  private final SearchCatalog catalog;
  private final Set<String> visited = new HashSet<>();
  private final Map<String, Set<String>> aliases = new HashMap<>();
  private final Map<String, Set<String>> relatives = new HashMap<>();

  TreeWalk(Gathering gathering, SearchCatalog catalog) {
    this.gathering = gathering;
    this.catalog = catalog;
  }

  /** Reads the last ring's relationships too, so that the tree can say that it goes on. */
  Uni<Void> from(PatientKey patient, int depth) {
    return ring(Set.of(patient.text()), new HashSet<>(), depth);
  }

  private Uni<Void> ring(Set<String> names, Set<String> ring, int depth) {
    List<String> fresh = names.stream().filter(visited::add).toList();
    if (fresh.isEmpty()) {
      return ring.isEmpty() || depth == 0
          ? Uni.createFrom().voidItem()
          : ring(neighbours(relatives, ring), new HashSet<>(), depth - 1);
    }
    ring.addAll(fresh);
    return Together.inTurn(searches(fresh), each -> gathering.find(each.type(), each.criteria()))
        .map(found -> found.stream().flatMap(List::stream).toList())
        .chain(
            found ->
                Offload.parsing(
                    found.stream().mapToLong(Version::size).sum(),
                    () -> {
                      found.forEach(this::learn);
                      return neighbours(aliases, fresh);
                    }))
        .chain(others -> ring(others, ring, depth));
  }

  private record Lookup(StoredType type, List<Criterion> criteria) {}

  private List<Lookup> searches(List<String> names) {
    List<Lookup> lookups = new ArrayList<>();
    for (StoredType type : List.of(StoredType.PATIENT, StoredType.RELATED_PERSON)) {
      String prefix = type.fhirName() + "/";
      List<String> ids =
          names.stream()
              .filter(name -> name.startsWith(prefix))
              .map(name -> name.substring(prefix.length()))
              .toList();
      if (!ids.isEmpty()) {
        lookups.add(new Lookup(type, List.of(new Criterion.OfId(ids))));
      }
    }
    lookups.add(
        new Lookup(
            StoredType.RELATED_PERSON,
            List.of(new Criterion.OfPatient(names.stream().map(PatientKey::new).toList()))));
    // A key with a space stands for an identifier or a hash, which no link can spell.
    List<String> targets = names.stream().filter(name -> !name.contains(" ")).toList();
    for (int from = 0; from < targets.size(); from += NAMES_IN_A_SEARCH) {
      String anyOf =
          targets.stream()
              .skip(from)
              .limit(NAMES_IN_A_SEARCH)
              .map(Proband::escaped)
              .collect(Collectors.joining(","));
      Search linking =
          Search.parse(catalog, StoredType.PATIENT, Query.EMPTY.with("link", anyOf), Release.R5);
      lookups.add(new Lookup(StoredType.PATIENT, linking.criteria()));
    }
    return lookups;
  }

  private void learn(Version version) {
    JsonNode record = JsonReader.readTrusted(version.resource(Release.R5));
    String name = version.stamp().reference();
    PatientKey.of(StoredType.RELATED_PERSON, "", record, catalog.bases())
        .ifPresent(patient -> join(relatives, name, patient.text()));
    for (JsonNode link : record.path("link")) {
      ReferenceTarget other = catalog.bases().resolve(link.at("/other/reference").asText());
      if (link.path("type").asText().equals("seealso")
          && (other.local() || other.address().indexOf(':') > 0)) {
        join(aliases, name, other.normalForm());
      }
    }
  }

  private static void join(Map<String, Set<String>> graph, String one, String other) {
    graph.computeIfAbsent(one, unused -> new HashSet<>()).add(other);
    graph.computeIfAbsent(other, unused -> new HashSet<>()).add(one);
  }

  private static Set<String> neighbours(Map<String, Set<String>> graph, Collection<String> names) {
    return names.stream()
        .flatMap(name -> graph.getOrDefault(name, Set.of()).stream())
        .collect(Collectors.toSet());
  }
}
