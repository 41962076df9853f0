package dev.kindred.store.write;

import dev.kindred.api.bundle.ConditionalReference;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.Concurrently;
import dev.kindred.store.access.Caller;
import dev.kindred.store.records.RecordMatcher;
import dev.kindred.store.records.RecordWriter;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Resolves conditional references, which also see what their own transaction writes. */
final class ConditionalReferences {
  private final FhirRequest request;
  private final Session session;
  private final Caller caller;
  private final SearchCatalog catalog;
  private final Map<String, String> links;

  /** Adds the target of each reference to {@code links}. */
  ConditionalReferences(Call call, SearchCatalog catalog, Map<String, String> links) {
    this.request = call.request();
    this.session = call.session();
    this.caller = call.caller().unaudited();
    this.catalog = catalog;
    this.links = links;
  }

  Uni<Void> resolve(List<ConditionalReference> references, List<WriteStep> steps) {
    if (references.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    Set<StoredType> searched =
        references.stream().map(ConditionalReference::type).collect(Collectors.toSet());
    List<WriteStep> bearing =
        steps.stream().filter(step -> step.writes() && searched.contains(step.type())).toList();
    if (bearing.isEmpty()) {
      return searchAll(references);
    }
    // The records cannot be stored for good before their references are known, so try them first.
    return BoundedConversion.ofRequest(
            request,
            WriteContents.bytes(bearing),
            () -> WriteContents.provisional(bearing, withStandIns(references), catalog))
        .call(() -> session.command("savepoint trial"))
        .chain(writes -> RecordWriter.write(session, caller, writes))
        .chain(() -> searchAll(references))
        .chain(() -> session.command("rollback to savepoint trial"));
  }

  /** A reference that is still a search is not valid, and a record must be valid to convert. */
  private Map<String, String> withStandIns(List<ConditionalReference> open) {
    Map<String, String> all = new HashMap<>(links);
    open.forEach(reference -> all.putIfAbsent(reference.text(), reference.standIn()));
    return all;
  }

  private Uni<Void> searchAll(List<ConditionalReference> references) {
    return Concurrently.inTurn(references, this::link).replaceWithVoid();
  }

  private Uni<Optional<String>> link(ConditionalReference reference) {
    return Uni.createFrom()
        .deferred(() -> search(reference))
        .invoke(id -> links.put(reference.text(), target(reference.type(), id)))
        .onFailure(Refusal.class)
        .transform(refusal -> naming(reference, refusal));
  }

  private Uni<Optional<String>> search(ConditionalReference reference) {
    Search search =
        Search.ofCondition(
            catalog, reference.type(), Links.rewrite(reference.search(), links), request.release());
    return RecordMatcher.single(session, caller, reference.type(), search.criteria(), false);
  }

  private static String target(StoredType type, Optional<String> id) {
    if (id.isEmpty()) {
      throw Refusal.of(404, IssueType.NOT_FOUND, "The search matches no " + type.fhirName());
    }
    return type.fhirName() + "/" + id.get();
  }

  private static Refusal naming(ConditionalReference reference, Refusal refusal) {
    String lead = "The conditional reference " + Issue.quote(reference.text()) + ": ";
    return refusal.withIssues(
        refusal.issues().stream()
            .map(issue -> Issue.general(issue.severity(), issue.type(), lead + issue.text()))
            .toList());
  }
}
