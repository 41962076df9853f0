package dev.kindred.http;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.subset.Subset;
import dev.kindred.fhir.definitions.Definitions;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/** Applies {@code _summary} and {@code _elements} to the reply of an interaction. */
public final class Subsetting {
  private Subsetting() {}

  /** Faulty parameters are refused before the interaction runs. */
  public static Uni<FhirReply> around(FhirRequest request, Supplier<Uni<FhirReply>> interaction) {
    return Subset.of(request, Definitions.of(request.replyRelease()))
        .map(subset -> interaction.get().chain(reply -> apply(subset, reply)))
        .orElseGet(interaction);
  }

  private static Uni<FhirReply> apply(Subset subset, FhirReply reply) {
    // A reply that has its format comes from a service, which has done this already.
    return reply.isSuccess() && reply.awaitsFormat()
        ? Offload.parsing(reply.body().length, () -> reply.withBody(subset.applyTo(reply.body())))
        : Uni.createFrom().item(reply);
  }
}
