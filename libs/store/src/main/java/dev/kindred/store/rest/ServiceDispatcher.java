package dev.kindred.store.rest;

import dev.kindred.api.rest.AnsweredBy;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.HandlerTable;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Subsetting;
import dev.kindred.store.ServiceDefinition;
import io.quarkus.arc.All;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Finds the handler of a request, whether it came alone or in a group. */
@Singleton
@Startup
class ServiceDispatcher {
  private final HandlerTable<Call> handlers;
  private final HandlerTable<Call> dstu1;

  ServiceDispatcher(@All List<InteractionHandlers<Call>> beans, ServiceDefinition service) {
    Set<AnsweredBy> own = EnumSet.of(AnsweredBy.OWNER, AnsweredBy.BOTH, service.name());
    handlers =
        new HandlerTable<>(
            beans.stream().filter(bean -> !(bean instanceof Dstu1Handlers)).toList(),
            interaction -> own.contains(interaction.answeredBy()));
    dstu1 =
        new HandlerTable<>(
            beans.stream().filter(Dstu1Handlers.class::isInstance).toList(), interaction -> false);
  }

  /** A request that this service answers alone. */
  Uni<FhirReply> whole(Call call) {
    if (!call.route().interaction().answeredBy().isOneService()) {
      throw notHere(404);
    }
    return Subsetting.around(call.request(), () -> handle(call));
  }

  /** This service's part of a request, which must not pass for the whole. */
  Uni<FhirReply> part(Call call) {
    if (call.route().interaction().answeredBy() != AnsweredBy.BOTH) {
      throw notHere(404);
    }
    return handle(call);
  }

  private Uni<FhirReply> handle(Call call) {
    Interaction interaction = call.route().interaction();
    // The operations on definitions check theirs together with the posted ones.
    if (interaction.isOperation() && !interaction.isOnDefinitions()) {
      call.request().requireDefinedParameters();
    }
    return (call.route().isFamilyHistory() ? dstu1 : handlers)
        .find(interaction)
        .orElseThrow(() -> notHere(404))
        .apply(call);
  }

  static Refusal notHere(int status) {
    return Refusal.of(
        status,
        IssueType.NOT_SUPPORTED,
        "This service does not take that request; send it to the gateway");
  }
}
