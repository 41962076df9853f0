package dev.kindred.gateway.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.ReplyChunk;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Warrants;
import dev.kindred.http.Admission;
import dev.kindred.http.AsyncLoops;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** The calls to the services that one bulk request makes, of which there may be very many. */
public record BulkCalls(FhirRequest origin, Admission admission, Warrants warrants) {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final Duration TRY_AGAIN = Duration.ofMillis(250);

  static ObjectNode about(UUID job) {
    return Json.object().put("id", job.toString());
  }

  Uni<byte[]> ask(Service service, String route, JsonNode message) {
    return send(service, route, Json.bytes(message), origin.memory());
  }

  Uni<byte[]> send(Service service, String route, byte[] message, MemoryClaim memory) {
    // A download may outlast the tie that let its caller in.
    return warrants
        .attachedTo(origin.withMemory(memory))
        .chain(now -> service.fetch(ServiceRequest.internal(now, route, message, true)));
  }

  /** A further ticket, which counts towards the caller's share. */
  Admission.Ticket ticket() {
    return admission.ticket(origin.grant());
  }

  /** Runs work with a share of memory that ends with it, not with the whole request. */
  public <T> Uni<T> withOwnMemory(Function<MemoryClaim, Uni<T>> work) {
    return Uni.createFrom()
        .deferred(
            () -> {
              Admission.Ticket ticket = ticket();
              return Uni.createFrom().deferred(() -> work.apply(ticket)).eventually(ticket::close);
            });
  }

  /** Sits out a restart or a busy moment, which would otherwise undo much work. */
  public static <T> Uni<T> patiently(Uni<T> call) {
    return Uni.createFrom().deferred(() -> until(System.nanoTime() + PATIENCE.toNanos(), call));
  }

  private static <T> Uni<T> until(long deadline, Uni<T> call) {
    return call.onFailure(
            fault ->
                fault instanceof Refusal refusal
                    && refusal.status() == 503
                    && System.nanoTime() - deadline < 0)
        .recoverWithUni(() -> AsyncLoops.pause(TRY_AGAIN).chain(() -> until(deadline, call)));
  }

  /** Hands on a long reply of a service piece by piece, each once the one before is dealt with. */
  Uni<Void> relay(
      Service service, String route, ObjectNode message, Function<byte[], Uni<Void>> taker) {
    AtomicLong after = new AtomicLong();
    Uni<Void> nothing = Uni.createFrom().voidItem();
    return AsyncLoops.whilst(
        () ->
            withOwnMemory(
                memory -> {
                  Uni<byte[]> call =
                      send(service, route, Json.bytes(message.put("after", after.get())), memory);
                  return (after.get() == 0 ? call : patiently(call))
                      .map(ReplyChunk::decode)
                      .invoke(piece -> piece.ifPresent(some -> after.set(some.position())))
                      .call(piece -> piece.map(ReplyChunk::bytes).map(taker).orElse(nothing))
                      .map(Optional::isPresent);
                }));
  }
}
