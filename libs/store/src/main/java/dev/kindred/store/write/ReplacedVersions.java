package dev.kindred.store.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Concurrently;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The versions that updates replace, so that a fault which is stored already does not refuse them.
 * One is read only after its update has got a 422, so other updates cost no more.
 */
final class ReplacedVersions {
  private final Set<WriteStep> wanted = new LinkedHashSet<>();
  private final Map<WriteStep, Version> found = new HashMap<>();

  private ReplacedVersions() {}

  /** Runs the check without the versions, and again with those that may change its verdict. */
  static <T> Uni<T> whereNeeded(Call call, Function<ReplacedVersions, Uni<T>> check) {
    ReplacedVersions replaced = new ReplacedVersions();
    return Uni.createFrom()
        .deferred(() -> check.apply(replaced))
        .onFailure(Refusal.class)
        .recoverWithUni(
            refusal ->
                Concurrently.inTurn(List.copyOf(replaced.wanted), step -> replaced.read(call, step))
                    .chain(
                        () ->
                            replaced.found.isEmpty()
                                ? Uni.createFrom().failure(refusal)
                                : check.apply(replaced)));
  }

  void noteRefusal(WriteStep step, Refusal refusal) {
    if (refusal.status() == 422 && step.effect() == WriteStep.Effect.PUT) {
      wanted.add(step);
    }
  }

  private Uni<?> read(Call call, WriteStep step) {
    return RecordReader.current(
            call.session(),
            call.caller().unaudited(),
            step.type(),
            step.name().id(),
            step.entry().request().memory())
        .invoke(
            current ->
                current
                    .filter(version -> !version.isDeletion())
                    .ifPresent(version -> found.put(step, version)));
  }

  /** As the step's client reads it; null if it is not at hand. */
  @Nullable Supplier<ObjectNode> of(WriteStep step) {
    Version version = step.effect() == WriteStep.Effect.PATCH ? step.current() : found.get(step);
    if (version == null) {
      return null;
    }
    return () -> JsonReader.readTrusted(version.resource(step.entry().request().release()));
  }

  /** Of those that were read for the check. */
  long bytes() {
    return found.values().stream().mapToLong(Version::size).sum();
  }
}
