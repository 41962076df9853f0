package dev.kindred.http;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import io.smallrye.mutiny.Uni;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A bean that answers some interactions.
 *
 * @param <R> what a handler is given: the request in the gateway, a call in a service
 */
public interface InteractionHandlers<R> {
  /** Keyed by {@link Interaction#primary()}. */
  Map<Interaction, Function<R, Uni<FhirReply>>> handlers();

  static <R> Map<Interaction, Function<R, Uni<FhirReply>>> allOf(
      Function<R, Uni<FhirReply>> handler, Interaction... interactions) {
    Map<Interaction, Function<R, Uni<FhirReply>>> all = new EnumMap<>(Interaction.class);
    List.of(interactions).forEach(interaction -> all.put(interaction, handler));
    return all;
  }
}
