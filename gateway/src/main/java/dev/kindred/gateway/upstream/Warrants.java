package dev.kindred.gateway.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.EventLoopBatcher;
import dev.kindred.http.ReadGroup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Promise;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;

/**
 * Asks relatedperson-service which patients a caregiver or a general practitioner reaches. Each
 * request gets an answer from after its arrival, so a tie that has ended lets no later one in.
 */
@Singleton
public class Warrants {
  private record Asking(String token, Promise<String> warrant) {}

  private final Service people;
  private final EventLoopBatcher<Asking> waiting =
      new EventLoopBatcher<>(ReadGroup.MAX_READS, this::askTogether);

  Warrants(Services services) {
    people = services.owning(StoredType.RELATED_PERSON);
  }

  /** The request with a fresh warrant, if its token needs one. */
  public Uni<FhirRequest> attachedTo(FhirRequest request) {
    if (!request.grant().needsWarrant()) {
      return Uni.createFrom().item(request);
    }
    return of(request.grant().token().orElseThrow())
        .invoke(warrant -> request.memory().grow(warrant.length()))
        .map(request::withWarrant);
  }

  /** A fresh warrant for a token or a mandate. */
  public Uni<String> of(String token) {
    return Uni.createFrom()
        .emitter(
            emitter -> {
              Asking asking = new Asking(token, EventLoopBatcher.promise());
              asking.warrant().future().onComplete(emitter::complete, emitter::fail);
              if (EventLoopBatcher.isAtHand()) {
                waiting.add(asking);
              } else {
                askTogether(List.of(asking));
              }
            });
  }

  private void askTogether(List<Asking> group) {
    List<String> tokens = group.stream().map(Asking::token).distinct().toList();
    byte[] body = String.join("\n", tokens).getBytes(UTF_8);
    // Each request claims its own part of the reply.
    people
        .fetch(
            new ServiceRequest(
                "POST", InternalRoutes.WARRANTS, Map.of(), body, true, MemoryClaim.UNCOUNTED))
        .map(reply -> new String(reply, UTF_8).split("\n", -1))
        .subscribe()
        .with(
            warrants ->
                group.forEach(one -> one.warrant().complete(warrants[tokens.indexOf(one.token())])),
            fault -> group.forEach(one -> one.warrant().fail(fault)));
  }
}
