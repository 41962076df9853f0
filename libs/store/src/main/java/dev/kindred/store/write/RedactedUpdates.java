package dev.kindred.store.write;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.profile.Redaction;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Caller;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Keeps a result of {@code $redact} from replacing the whole record. One that arrived redacted may
 * be stored and updated like any other.
 */
final class RedactedUpdates {
  private RedactedUpdates() {}

  static Uni<?> refuse(
      Session session, Caller caller, Map<WriteStep, RecordIntake.Accepted> accepted) {
    List<WriteStep> updates =
        accepted.entrySet().stream()
            .filter(
                one -> one.getValue().isRedacted() && one.getKey().effect() == WriteStep.Effect.PUT)
            .map(Map.Entry::getKey)
            .toList();
    return updates.isEmpty()
        ? Uni.createFrom().voidItem()
        : Concurrently.inTurn(updates, step -> check(session, caller, step));
  }

  private static Uni<Boolean> check(Session session, Caller caller, WriteStep step) {
    return RecordReader.current(
            session,
            caller.unaudited(),
            step.type(),
            step.name().id(),
            step.entry().request().memory())
        .chain(RedactedUpdates::isWhole)
        .invoke(
            isWhole -> {
              if (isWhole) {
                throw step.entry().placed(refusal(step));
              }
            });
  }

  private static Uni<Boolean> isWhole(Optional<Version> current) {
    Version live = current.filter(version -> !version.isDeletion()).orElse(null);
    return live == null
        ? Uni.createFrom().item(false)
        : Offload.parsing(
            live.size(),
            () -> !Redaction.isTagged(JsonReader.readTrusted(live.resource(Release.R5))));
  }

  private static Refusal refusal(WriteStep step) {
    return Refusal.ofElement(
        422,
        IssueType.BUSINESS_RULE,
        step.type().fhirName() + ".meta.tag",
        "found the tag REDACTED, which the stored record lacks, so storing this would erase what was left out;"
            + " allowed: a whole record. To replace it on purpose, remove the tag");
  }
}
