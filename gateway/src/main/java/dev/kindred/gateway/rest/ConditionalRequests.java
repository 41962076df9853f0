package dev.kindred.gateway.rest;

import dev.kindred.api.access.Activity;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.ReplyKind;
import dev.kindred.api.rest.TargetState;
import io.smallrye.mutiny.Uni;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Supplier;

/** Holds every request to its conditional headers, unless it writes a record that has versions. */
final class ConditionalRequests {
  /** Their services check the conditions together with the write. */
  private static final Set<Activity> OF_VERSIONS =
      EnumSet.of(Activity.UPDATE, Activity.PATCH, Activity.DELETE, Activity.ERASE);

  private static final TargetState UNVERSIONED = new TargetState(true, null, null);

  private ConditionalRequests() {}

  static Uni<FhirReply> around(FhirRequest request, Supplier<Uni<FhirReply>> answer) {
    Interaction interaction = request.route().interaction();
    boolean isGet = interaction.method().equals("GET");
    if (isGet && interaction.reply() != ReplyKind.STREAM) {
      HttpConditions conditions = HttpConditions.of(request);
      return answer.get().map(conditions::applyTo);
    }
    // A stream cannot be taken back, so it is judged beforehand, as a write is.
    if (isGet || (!interaction.isSafe() && !OF_VERSIONS.contains(interaction.activity()))) {
      boolean creates = interaction.method().equals("POST");
      HttpConditions.of(request)
          .require(
              "the target of this " + interaction.code(),
              creates ? TargetState.ABSENT : UNVERSIONED);
    }
    return answer.get();
  }
}
