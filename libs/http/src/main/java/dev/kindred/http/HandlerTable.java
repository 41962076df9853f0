package dev.kindred.http;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.OperationDefinition;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** The handler of each interaction that a process answers. */
public final class HandlerTable<R> {
  private final Map<Interaction, Function<R, Uni<FhirReply>>> handlers =
      new EnumMap<>(Interaction.class);

  /** Fails unless each required interaction has exactly one handler, and its definition. */
  public HandlerTable(
      Collection<? extends InteractionHandlers<R>> beans, Predicate<Interaction> required) {
    beans.forEach(bean -> bean.handlers().forEach(this::add));
    for (Interaction interaction : Interaction.values()) {
      if (required.test(interaction) && find(interaction).isEmpty()) {
        throw new IllegalStateException("No bean handles " + interaction.primary());
      }
      if (interaction.isOperation()) {
        OperationDefinition.allowedParameters(interaction);
      }
    }
  }

  private void add(Interaction interaction, Function<R, Uni<FhirReply>> handler) {
    if (interaction != interaction.primary()) {
      throw new IllegalStateException(interaction + " has the handler of " + interaction.primary());
    }
    if (handlers.put(interaction, handler) != null) {
      throw new IllegalStateException("Two beans handle " + interaction);
    }
  }

  public Optional<Function<R, Uni<FhirReply>>> find(Interaction interaction) {
    return Optional.ofNullable(handlers.get(interaction.primary()));
  }
}
