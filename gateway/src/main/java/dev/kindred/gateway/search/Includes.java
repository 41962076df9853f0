package dev.kindred.gateway.search;

import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.QueryValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The includes of a search, and a warning for each that can add nothing. */
record Includes(List<Include> all, List<Issue> notes) {
  static Uni<Includes> in(Query query, SearchLookups lookups) {
    List<Query.Parameter> asked =
        query.parameters().stream()
            .filter(given -> Include.isOne(given.name()))
            .flatMap(
                given ->
                    QueryValue.alternatives(given.name(), "", given.value()).stream()
                        .map(value -> new Query.Parameter(given.name(), value.text())))
            .toList();
    // The parameters of other types are read from HL7's files.
    return asked.stream()
            .allMatch(
                given ->
                    given.value().equals("*")
                        || StoredType.named(given.value().split(":", 2)[0]).isPresent())
        ? Uni.createFrom().item(parse(asked, lookups))
        : Offload.always(() -> parse(asked, lookups));
  }

  private static Includes parse(List<Query.Parameter> asked, SearchLookups lookups) {
    Set<Include> includes = new LinkedHashSet<>();
    Set<Issue> notes = new LinkedHashSet<>();
    for (Query.Parameter given : new LinkedHashSet<>(asked)) {
      try {
        List<Include> meant = Include.parse(given.name(), given.value(), lookups);
        includes.addAll(meant);
        if (meant.stream().allMatch(include -> include.targets().isEmpty())) {
          notes.add(UnstoredTypes.note(given.name(), given.value()));
        }
      } catch (Refusal fault) {
        // Without an include, an answer is only ever smaller.
        if (!lookups.origin().preferences().lenient()) {
          throw fault;
        }
        fault.issues().forEach(issue -> notes.add(Leniency.ignored(issue)));
      }
    }
    return new Includes(List.copyOf(includes), List.copyOf(notes));
  }
}
