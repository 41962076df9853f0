package dev.kindred.gateway.changes;

import dev.kindred.api.changes.ChangesRequest;
import dev.kindred.api.changes.SyncPosition;
import dev.kindred.api.family.Proband;
import dev.kindred.api.internal.ChangePage;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.InteractionHandlers;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * {@code $changes}: the changes of each service in turn, under one cursor that has a position in
 * each.
 */
@Singleton
public class Changes implements InteractionHandlers<FhirRequest> {
  private static final String CURSOR_TAG = "https://kindred.example/fhir/CodeSystem/sync-cursor";

  private final List<Service> inTurn;

  Changes(Services services) {
    // People first, as histories refer to them.
    inTurn =
        List.of(
            services.owning(StoredType.PATIENT), services.owning(StoredType.FAMILY_MEMBER_HISTORY));
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.CHANGES, this::answer);
  }

  private Uni<FhirReply> answer(FhirRequest request) {
    int count = ChangesRequest.of(request).count();
    if (count == 0) {
      throw Refusal.invalid(
          PageSize.PARAMETER, "0", "a whole number from 1 to " + Limits.MAX_PAGE_SIZE);
    }
    List<SyncPosition> positions = SyncPosition.in(request.query(), inTurn.size());
    return page(request, 0, positions, count)
        .chain(
            first ->
                page(request, 1, positions, first.more() ? 0 : count - first.entries().size())
                    .invoke(second -> first.bases().requireSame(second.bases()))
                    .map(second -> bundle(request, List.of(first, second))));
  }

  private Uni<ChangePage> page(
      FhirRequest request, int turn, List<SyncPosition> positions, int count) {
    Query query =
        request
            .query()
            .without(Set.of(SyncPosition.PARAMETER, PageSize.PARAMETER))
            .with(PageSize.PARAMETER, Integer.toString(count))
            .with(
                SyncPosition.PARAMETER,
                positions.isEmpty() ? "" : SyncPosition.cursor(List.of(positions.get(turn))));
    return inTurn
        .get(turn)
        .fetch(ServiceRequest.part(request.withQuery(query)))
        .map(ChangePage::decode);
  }

  private static FhirReply bundle(FhirRequest request, List<ChangePage> pages) {
    String url = request.base() + request.route().path();
    String cursor = SyncPosition.cursor(pages.stream().map(ChangePage::reached).toList());
    String onward =
        request
            .query()
            .without(SyncPosition.PARAMETER)
            .with(SyncPosition.PARAMETER, cursor)
            .appendedTo(url);
    BundleWriter bundle =
        new BundleWriter("history")
            .tag(Json.object().put("system", CURSOR_TAG).put("code", cursor))
            .link("self", request.query().appendedTo(url))
            .link("current", onward);
    if (pages.stream().anyMatch(ChangePage::more)) {
      bundle.link("next", onward);
    }
    String survivor = pages.get(0).survivor();
    if (survivor != null) {
      Query named = Proband.naming(new PatientKey(survivor));
      bundle.link("related", named.appendedTo(request.base() + "/Patient/$changes"));
    }
    pages.forEach(page -> page.entries().forEach(bundle::entry));
    return FhirReply.of(200, bundle.bytes());
  }
}
