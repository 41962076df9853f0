package dev.kindred.gateway.search;

import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.history.History;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.DateRange;
import dev.kindred.api.search.NameSelection;
import dev.kindred.api.search.Sort;
import dev.kindred.api.subset.Subset;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.http.Subsetting;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code $everything}: a search of the patient's compartment (FHIR
 * patient-operation-everything.html).
 */
@Singleton
class Everything implements InteractionHandlers<FhirRequest> {
  /** People first, as the other records refer to them. */
  private static final List<StoredType> ORDER =
      List.of(
          StoredType.PATIENT,
          StoredType.RELATED_PERSON,
          StoredType.FAMILY_MEMBER_HISTORY,
          StoredType.LIST);

  /** The types whose {@code date} says when the care was given. */
  private static final Set<StoredType> DATED =
      Set.of(StoredType.FAMILY_MEMBER_HISTORY, StoredType.LIST);

  private static final Set<String> SELECTING = Set.of("start", "end", "_since");
  private static final Pattern DATE = Pattern.compile("\\d{4}(-\\d\\d){0,2}");

  private final Services services;
  private final Searches searches;

  Everything(Services services, Searches searches) {
    this.services = services;
    this.searches = searches;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.EVERYTHING, this::answer);
  }

  private Uni<FhirReply> answer(FhirRequest posted) {
    boolean isTrimmed = !posted.query().without(Subset.PARAMETERS).equals(posted.query());
    return Offload.parsing(posted.body().length, () -> PostedParameters.inQuery(posted))
        // A service refuses another patient's token and a merged patient, and audits that.
        .call(request -> services.owning(StoredType.PATIENT).fetch(ServiceRequest.part(request)))
        .chain(
            request ->
                isTrimmed ? search(request) : Subsetting.around(request, () -> search(request)));
  }

  private Uni<FhirReply> search(FhirRequest request) {
    Screened screened = request.requireDefinedParameters();
    Query query = screened.query();
    List<Issue> notes = new ArrayList<>(screened.notes());
    List<StoredType> types = types(request, notes);
    List<Query> outside =
        Stream.of(beyond(query, "start", "eb"), beyond(query, "end", "sa"))
            .flatMap(Optional::stream)
            .toList();
    Query paging = query.without(SELECTING);
    Query recent =
        History.since(query).map(since -> paging.with("_lastUpdated", "ge" + since)).orElse(paging);
    return searches
        .lookups(request)
        .chain(
            lookups ->
                Pages.merged(
                    types,
                    recent,
                    new Sort(List.of()).order(),
                    (type, own) ->
                        within(lookups, type, outside)
                            .chain(within -> lookups.page(type, own.and(within)))))
        .map(
            merge ->
                FhirReply.of(
                    200,
                    new BundleWriter("searchset")
                        .page(
                            merge.page(),
                            request.base() + request.route().path(),
                            query,
                            merge.next())
                        .notes(merge.page().notesAfter(notes), request.replyRelease())
                        .bytes()));
  }

  /** Those that are asked for, or else all that the token may search. Adds what is left out. */
  private static List<StoredType> types(FhirRequest request, List<Issue> notes) {
    List<String> named =
        request.query().items(SearchScope.TYPE).stream().map(String::strip).distinct().toList();
    for (String name : named) {
      if (!request.preferences().lenient()) {
        UnstoredTypes.requireType(name, request.release(), SearchScope.TYPE);
      }
      if (StoredType.named(name).isEmpty()) {
        notes.add(UnstoredTypes.note(SearchScope.TYPE, name));
      }
    }
    List<StoredType> types = new ArrayList<>();
    for (StoredType type : ORDER) {
      RequiredScope need = RequiredScope.of(type, Permission.SEARCH);
      if (named.isEmpty() && !request.grant().allows(need)) {
        notes.add(
            forbidden(
                "The token may not search %s, so any such records are left out"
                    .formatted(type.fhirName())));
      } else if (named.isEmpty() || named.contains(type.fhirName())) {
        types.add(type);
        if (request.grant().meeting(need).stream().anyMatch(scope -> scope.query() != null)) {
          notes.add(
              forbidden(
                  "The token's scope on %s has a query, so records that do not match it are left out"
                      .formatted(type.fhirName())));
        }
      }
    }
    return types;
  }

  private static Issue forbidden(String text) {
    return Issue.general(Severity.WARNING, IssueType.FORBIDDEN, text);
  }

  /** The search for the records that lie wholly beyond one end of the range of care dates. */
  private static Optional<Query> beyond(Query query, String end, String prefix) {
    return query
        .single(end)
        .map(
            date -> {
              if (!DATE.matcher(date).matches() || DateRange.parse(date).isEmpty()) {
                throw Refusal.invalid(end, date, "a real date such as 2024, 2024-03 or 2024-03-17");
              }
              return Query.EMPTY.with("date", prefix + date);
            });
  }

  /** Rules out the records that are dated outside the range, so that those without a date stay. */
  private static Uni<Query> within(SearchLookups lookups, StoredType type, List<Query> outside) {
    return Compartment.of(lookups.origin().route().id(), type, lookups)
        .chain(
            compartment ->
                Concurrently.inTurn(
                        DATED.contains(type) ? outside : List.<Query>of(),
                        search ->
                            lookups.select(
                                type,
                                compartment.and(search),
                                new NameSelection(NameSelection.SELF, Set.of()),
                                "start, end"))
                    .map(
                        found ->
                            found.stream()
                                .flatMap(List::stream)
                                .map(ReferenceTarget::address)
                                .collect(Collectors.joining(",")))
                    .map(ids -> ids.isEmpty() ? compartment : compartment.with("_id:not", ids)));
  }
}
