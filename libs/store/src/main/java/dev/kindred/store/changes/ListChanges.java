package dev.kindred.store.changes;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.changes.ChangesRequest;
import dev.kindred.api.changes.SyncPosition;
import dev.kindred.api.family.Proband;
import dev.kindred.api.internal.ChangePage;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Target;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.StatusLine;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Callers;
import dev.kindred.store.history.ListHistory;
import dev.kindred.store.records.Change;
import dev.kindred.store.records.ChangeReader;
import dev.kindred.store.records.FamilyChangeReader;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.ServerChangeReader;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** This service's part of {@code $changes}. */
@Singleton
public class ListChanges implements InteractionHandlers<Call> {
  private final Callers callers;
  private final Catalogs catalogs;
  private final ServiceDefinition service;

  ListChanges(Callers callers, Catalogs catalogs, ServiceDefinition service) {
    this.callers = callers;
    this.catalogs = catalogs;
    this.service = service;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.CHANGES,
        call ->
            (call.route().interaction().target() == Target.SERVER ? ofServer(call) : ofFamily(call))
                .map(page -> InternalRoutes.reply(page.encode())));
  }

  private Uni<ChangePage> ofServer(Call call) {
    ChangesRequest asked = ChangesRequest.of(call.request());
    Caller caller = call.needing(callers, RequiredScope.toSearch(asked.types())).caller();
    return stretch(call, new ServerChangeReader(call.session(), caller), asked, asked.subject(""))
        .chain(stretch -> page(call.request(), stretch, catalogs.current().bases(), null));
  }

  private Uni<ChangePage> ofFamily(Call call) {
    FhirRequest request = call.request();
    ChangesRequest asked = ChangesRequest.of(request);
    LocalBases bases = catalogs.current().bases();
    PatientKey patient = Proband.of(call.route(), request.query()).key(bases);
    call.caller().trail().aimsAt(null, patient.text(), List.of());
    Caller caller = call.needing(callers, RequiredScope.toSearch(asked.types())).caller();
    caller.reach().requireToFollow(patient);
    asked.types().stream()
        .filter(service.types()::contains)
        .findFirst()
        .ifPresent(type -> caller.trail().searched(type, patient.text()));
    return stretch(
            call,
            new FamilyChangeReader(call.session(), caller, patient),
            asked,
            asked.subject(patient.text()))
        .chain(
            stretch ->
                MergedPatients.survivors(call.session(), List.of(patient.text()))
                    .chain(
                        survivors -> page(request, stretch, bases, survivors.get(patient.text()))));
  }

  private static Uni<ChangeReader.Stretch> stretch(
      Call call, ChangeReader reader, ChangesRequest asked, long subject) {
    Optional<SyncPosition> given = SyncPosition.in(call.request().query(), 1).stream().findFirst();
    if (given.filter(position -> position.subject() != subject).isPresent()) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          SyncPosition.PARAMETER,
          "it was given out for another patient or another _type; allowed: the cursor of this same request, or none to start");
    }
    return given
        .map(reader::known)
        .orElseGet(() -> reader.start(subject))
        .chain(place -> reader.after(place, asked.types(), asked.count(), call.request().memory()));
  }

  private static Uni<ChangePage> page(
      FhirRequest request,
      ChangeReader.Stretch stretch,
      LocalBases bases,
      @Nullable String survivor) {
    return BoundedConversion.forReply(
        request,
        stretch.changes().stream().mapToLong(ChangeReader.Changed::size).sum(),
        () ->
            new ChangePage(
                stretch.changes().stream().map(each -> entry(request, each)).toList(),
                stretch.reached(),
                stretch.more(),
                bases,
                survivor));
  }

  /** A removal does not tell why, since where a record went is another patient's secret. */
  public static byte[] entry(FhirRequest request, ChangeReader.Changed changed) {
    if (changed.version() != null) {
      return ListHistory.entry(request, changed.version());
    }
    String reference = changed.name().reference();
    ObjectNode exchange = Json.object();
    exchange.putObject("request").put("method", Change.DELETE.method()).put("url", reference);
    if (request.replyRelease().isOlderThan(Release.R4)) {
      return Json.bytes(exchange);
    }
    exchange.putObject("response").put("status", StatusLine.of(Change.DELETE.status()));
    return BundleEntry.of(request.base() + "/" + reference, null, exchange);
  }
}
