package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.subset.Subset;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Offload;
import dev.kindred.store.userdefinitions.DefinitionStore;
import dev.kindred.store.userdefinitions.UserDefinition;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads and searches definitions: users', those of packages and built-in ones alike. */
record DefinitionReads(
    FhirRequest request, DefinitionKind kind, CatalogGeneration generation, DefinitionStore store) {

  Uni<FhirReply> read() {
    request.requireOnlyParameters(Subset.PARAMETERS);
    return named()
        .chain(
            found ->
                Offload.always(() -> claimed(reply(kind.shown(found, request.replyRelease())))));
  }

  private FhirReply reply(ObjectNode resource) {
    if (request.route().interaction() == Interaction.VREAD_DEFINITION
        && !resource.at("/meta/versionId").asText().equals(request.route().versionId())) {
      throw Refusal.of(
          404,
          IssueType.NOT_FOUND,
          "Only the current version of a " + type() + " is kept, and this is not it");
    }
    return DefinitionReply.of(resource);
  }

  private FhirReply claimed(FhirReply reply) {
    request.memory().grow(reply.body().length);
    return reply;
  }

  /** The definition with the id in the URL. */
  Uni<ListedDefinition> named() {
    String id = request.route().id();
    return Offload.always(
            () -> kind.library(generation).withId(type(), id).or(() -> kind.unlisted(request)))
        .chain(
            found ->
                found.isPresent()
                    ? Uni.createFrom().item(found.get())
                    : store.read(type(), id).map(stored -> live(id, stored)));
  }

  private ListedDefinition live(String id, Optional<UserDefinition> stored) {
    UserDefinition definition = stored.orElseThrow(() -> Refusal.notFound(type() + "/" + id));
    if (definition.isDeleted()) {
      throw Refusal.of(
          410,
          IssueType.DELETED,
          definition.reference() + " was deleted at " + definition.updated());
    }
    return definition.listed();
  }

  Uni<FhirReply> search() {
    Leniency leniency = Leniency.of(request);
    Screened screened =
        leniency.screenSort(
            SearchNames.screen(
                request.query(),
                DefinitionSearch.parameters(request.route().definitionType()).keySet(),
                type(),
                leniency),
            key -> false);
    Query query = screened.query();
    DefinitionSearch search = new DefinitionSearch(query);
    Release release = request.replyRelease();
    return Offload.always(
        () -> {
          Page page =
              DefinitionSearch.page(
                  matches(search, query), query, request.base(), one -> kind.shown(one, release));
          return claimed(
              FhirReply.of(
                  200,
                  new BundleWriter("searchset")
                      .page(page, request.base() + "/" + type(), query, page.next())
                      .notes(screened.notes(), release)
                      .bytes()));
        });
  }

  private List<ListedDefinition> matches(DefinitionSearch search, Query query) {
    List<ListedDefinition> matches =
        new ArrayList<>(kind.library(generation).matching(type(), search::matches));
    for (ListedDefinition further : kind.unlisted(request, query)) {
      if (search.matches(further.heading())
          && matches.stream()
              .noneMatch(one -> one.url().equals(further.url()) || one.id().equals(further.id()))) {
        matches.add(further);
      }
    }
    return matches;
  }

  private String type() {
    return request.route().definitionType().fhirName();
  }
}
