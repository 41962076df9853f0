package dev.kindred.gateway.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.gateway.access.SmartConfiguration;
import dev.kindred.gateway.audit.AuditEvents;
import dev.kindred.gateway.bundle.Bundles;
import dev.kindred.gateway.changes.FamilyChanges;
import dev.kindred.gateway.erase.Erasures;
import dev.kindred.gateway.family.Families;
import dev.kindred.gateway.history.SystemHistory;
import dev.kindred.gateway.metadata.CapabilityStatement;
import dev.kindred.gateway.metadata.OperationReads;
import dev.kindred.gateway.metadata.ReleaseStatement;
import dev.kindred.gateway.search.Searches;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.DefinitionCopier;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.gateway.userdefinitions.SearchParameters;
import dev.kindred.http.EventLoopBatcher;
import dev.kindred.http.Subsetting;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Decides who answers a request: one service, or the gateway from both. */
@Singleton
public class Dispatcher {
  private final Services services;
  private final CapabilitiesCache offers;
  private final Searches searches;
  private final SystemHistory history;
  private final Bundles bundles;
  private final FamilyChanges familyChanges;
  private final Erasures erasures;
  private final AuditEvents audit;
  private final Families families;
  private final SearchParameters parameters;
  private final SmartConfiguration smart;
  private final DefinitionCopier copier;
  private final String version;
  private final Instant started = Instant.now();

  Dispatcher(
      Services services,
      CapabilitiesCache offers,
      Searches searches,
      SystemHistory history,
      Bundles bundles,
      Families families,
      FamilyChanges familyChanges,
      Erasures erasures,
      AuditEvents audit,
      SearchParameters parameters,
      SmartConfiguration smart,
      DefinitionCopier copier,
      @ConfigProperty(name = "quarkus.application.version") String version) {
    this.smart = smart;
    this.services = services;
    this.offers = offers;
    this.searches = searches;
    this.history = history;
    this.bundles = bundles;
    this.familyChanges = familyChanges;
    this.erasures = erasures;
    this.audit = audit;
    this.families = families;
    this.parameters = parameters;
    this.copier = copier;
    this.version = version;
  }

  public Uni<FhirReply> answer(FhirRequest request) {
    if (request.route().interaction().isOnAudit()) {
      // Only the stored types have subsets.
      return dispatch(request);
    }
    return Subsetting.around(
        request,
        () ->
            needsCopiedProfiles(request.route())
                ? copier.whenSettled(() -> dispatch(request))
                : dispatch(request));
  }

  private boolean needsCopiedProfiles(Route route) {
    Interaction interaction = route.interaction();
    return interaction == Interaction.TRANSACTION
        || (interaction.takesResource()
            && interaction.template().startsWith("{type}")
            && !services.owning(route.type()).equals(services.holdingDefinitions()));
  }

  private Uni<FhirReply> dispatch(FhirRequest request) {
    if (request.route().interaction().isOnDefinitions()) {
      return onDefinitions(request);
    }
    if (request.route().interaction().gathersFamily()) {
      return families.answer(request, this::answer);
    }
    return switch (request.route().interaction()) {
      case SEARCH_OPERATIONS, READ_OPERATION ->
          Uni.createFrom().item(OperationReads.answer(request));
      case CHANGES, CHANGES_OF -> familyChanges.answer(request);
      case ERASE, ERASE_OF -> erasures.answer(request);
      case SEARCH_AUDIT, SEARCH_AUDIT_BY_POST, READ_AUDIT -> audit.answer(request);
      case CAPABILITIES -> capabilities(request);
      case SEARCH_SYSTEM,
          SEARCH_SYSTEM_BY_POST,
          SEARCH_COMPARTMENT,
          SEARCH_COMPARTMENT_BY_POST,
          SEARCH_COMPARTMENT_TYPE,
          SEARCH_COMPARTMENT_TYPE_BY_POST ->
          searches.answer(request);
      case SEARCH_TYPE, SEARCH_TYPE_BY_POST ->
          Searches.reachesOut(request.query())
              ? searches.answer(request)
              : offers
                  .readyFor(request.route().type(), request.query(), request.memory())
                  .chain(() -> passOn(request));
      case CONVERT, VALIDATE_SYSTEM, VALIDATE_BUNDLE ->
          services.holdingDefinitions().send(ServiceRequest.of(request));
      case HISTORY_SYSTEM -> history.answer(request);
      case CREATE, CONDITIONAL_UPDATE, CONDITIONAL_PATCH, CONDITIONAL_DELETE ->
          searches.withPlainCondition(request).chain(this::passOn);
      case TRANSACTION -> bundles.answer(request, this::answer);
      default -> passOn(request);
    };
  }

  private Uni<FhirReply> onDefinitions(FhirRequest request) {
    if (request.route().definitionType() == DefinitionType.SEARCH_PARAMETER) {
      return parameters.answer(request);
    }
    boolean changes = !request.route().interaction().isSafe();
    return services
        .holdingDefinitions()
        .send(ServiceRequest.of(request))
        .call(
            reply -> changes && reply.isSuccess() ? copier.passOn() : Uni.createFrom().voidItem());
  }

  private Uni<FhirReply> passOn(FhirRequest request) {
    Service owner = services.owning(request.route().type());
    ServiceRequest passed = ServiceRequest.of(request);
    boolean fitsInGroup =
        request.route().isPlainRead()
            && passed.method().equals("GET")
            && EventLoopBatcher.isAtHand();
    return fitsInGroup ? owner.read(passed) : owner.send(passed);
  }

  private Uni<FhirReply> capabilities(FhirRequest request) {
    String mode = request.query().single("mode").orElse("full");
    if (!mode.equals("full") && !mode.equals("normative")) {
      throw Refusal.invalid("mode", mode, "full, normative");
    }
    return offers
        .asTheyAre(request.memory())
        .map(
            offer ->
                FhirReply.of(
                    200,
                    smart.declaredIn(
                        ReleaseStatement.of(
                            CapabilityStatement.of(offer, request.base(), version, started),
                            request.replyRelease()),
                        request.replyRelease())));
  }
}
