package dev.kindred.gateway.rest;

import dev.kindred.api.rest.AnsweredBy;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.ReplyKind;
import dev.kindred.api.rest.Route;
import dev.kindred.gateway.upstream.DefinitionCopier;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.HandlerTable;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Subsetting;
import io.quarkus.arc.All;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.function.Function;

/** Gives a request to the gateway's handler for it, or else passes it on to its service. */
@Singleton
@Startup
public class Dispatcher {
  private final Services services;
  private final DefinitionCopier copier;
  private final HandlerTable<FhirRequest> handlers;

  Dispatcher(
      Services services,
      DefinitionCopier copier,
      @All List<InteractionHandlers<FhirRequest>> beans) {
    this.services = services;
    this.copier = copier;
    handlers =
        new HandlerTable<>(
            beans,
            interaction ->
                !interaction.answeredBy().isOneService()
                    && interaction.reply() != ReplyKind.STREAM);
  }

  public Uni<FhirReply> answer(FhirRequest request) {
    return ConditionalRequests.around(request, () -> dispatch(request));
  }

  private Uni<FhirReply> dispatch(FhirRequest request) {
    Interaction interaction = request.route().interaction();
    // A service checks those of its own operations, and so audits their refusal.
    if (interaction.isOperation() && interaction.answeredBy() == AnsweredBy.GATEWAY) {
      request.requireDefinedParameters();
    }
    Function<FhirRequest, Uni<FhirReply>> handler =
        handlers.find(interaction).orElse(services::passOn);
    return Subsetting.around(
        request,
        () ->
            needsCopiedProfiles(request.route())
                ? copier.whenSettled(() -> handler.apply(request))
                : handler.apply(request));
  }

  private boolean needsCopiedProfiles(Route route) {
    Interaction interaction = route.interaction();
    return interaction == Interaction.TRANSACTION
        || (interaction.takesResource()
            && route.hasType()
            && !services.owning(route.type()).equals(services.holdingDefinitions()));
  }
}
