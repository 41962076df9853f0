package dev.kindred.store.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.patch.Patch;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.http.Offload;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.PUT;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Makes of each step the write that the store applies. Pure work, which may be long. */
final class WriteContents {
  private WriteContents() {}

  /** What each step that writes will store, with the faults of all of them in one refusal. */
  static Map<WriteStep, RecordIntake.Accepted> checked(
      List<WriteStep> steps,
      Map<String, String> links,
      RecordIntake intake,
      ReplacedVersions replaced) {
    Map<WriteStep, RecordIntake.Accepted> accepted = new LinkedHashMap<>();
    List<Refusal> refusals = new ArrayList<>();
    for (WriteStep step : steps) {
      try {
        if (step.effect() == WriteStep.Effect.DELETE) {
          accepted.put(
              step,
              new RecordIntake.Accepted(
                  Write.deletion(step.type(), step.name().id(), step.precondition()), List.of()));
        } else if (step.effect() != WriteStep.Effect.NOTHING) {
          // A conditional create that finds its record is checked too: the next one may not find
          // it.
          RecordIntake.Accepted content =
              intake.accept(
                  step.entry().request(),
                  action(step),
                  step.type(),
                  step.name().id(),
                  step.precondition(),
                  resource(step, links),
                  replaced.of(step));
          if (step.writes()) {
            accepted.put(step, content);
          }
        }
      } catch (Refusal refusal) {
        replaced.noteRefusal(step, refusal);
        refusals.add(step.entry().placed(refusal));
        if (step.entry().request().budget().isSpent()) {
          // The rest would only be blamed for it.
          break;
        }
      }
    }
    if (!refusals.isEmpty()) {
      throw Refusal.ofAll(refusals);
    }
    return accepted;
  }

  /** The same unchecked, for a trial in which conditional references are still open. */
  static List<Write> provisional(
      List<WriteStep> steps, Map<String, String> links, SearchCatalog catalog) {
    if (steps.stream().anyMatch(step -> catalog.hasCustom(step.type()))) {
      Offload.leaveTheLoop();
    }
    return steps.stream()
        .filter(WriteStep::writes)
        .map(step -> step.entry().placing(() -> provisionalWrite(step, links, catalog)))
        .toList();
  }

  private static Write provisionalWrite(
      WriteStep step, Map<String, String> links, SearchCatalog catalog) {
    String id = step.name().id();
    if (step.effect() == WriteStep.Effect.DELETE) {
      return Write.deletion(step.type(), id, step.precondition());
    }
    return new Write(
        action(step),
        step.type(),
        id,
        step.precondition(),
        Write.Content.of(
            catalog, step.type(), id, unchecked(step, links), step.entry().request().budget()));
  }

  /**
   * Only a valid record converts, so one in another release than R5 is checked even for a trial.
   */
  private static IncomingRecord unchecked(WriteStep step, Map<String, String> links) {
    FhirRequest request = step.entry().request();
    ObjectNode resource = resource(step, links);
    if (request.release() != Release.R5) {
      WrongBase.validated(request, resource);
    }
    return IncomingRecord.of(resource, request.release());
  }

  static long bytes(List<WriteStep> steps) {
    return steps.stream()
        .mapToLong(
            step ->
                step.entry().request().body().length
                    + (step.current() == null || step.current().body() == null
                        ? 0L
                        : step.current().body().length))
        .sum();
  }

  private static Write.Action action(WriteStep step) {
    return switch (step.effect()) {
      case PUT -> Write.Action.PUT;
      case PATCH -> Write.Action.PATCH;
      default -> Write.Action.CREATE;
    };
  }

  private static ObjectNode resource(WriteStep step, Map<String, String> links) {
    FhirRequest request = step.entry().request();
    Patch patch = null;
    if (step.effect() == WriteStep.Effect.PATCH) {
      // A patch's size says nothing of its work.
      Offload.leaveTheLoop();
      patch = Patch.of(request);
    }
    ObjectNode resource =
        patch != null
            ? patched(step, patch)
            : RequestBody.resource(request, step.type().fhirName());
    JsonNode found = resource.path("id");
    if ((step.entry().interaction() == Interaction.UPDATE
            || step.effect() == WriteStep.Effect.PATCH)
        && !(found.isMissingNode() && request.release() == Release.DSTU1)
        && !step.name().id().equals(found.textValue())) {
      throw Refusal.ofElement(
          IssueType.INVALID,
          step.type().fhirName() + ".id",
          "found %s; expected the id in the URL, %s"
              .formatted(
                  found.isMissingNode() ? "none" : Issue.quote(found.asText()),
                  Issue.quote(step.name().id())));
    }
    if (step.effect() == WriteStep.Effect.PUT) {
      Subsetted.refuseAsUpdate(resource);
    }
    Links.rewrite(
        resource,
        step.entry(),
        links,
        patch == null ? link -> true : patch.texts().asTest(request.budget()));
    return resource;
  }

  private static ObjectNode patched(WriteStep step, Patch patch) {
    if (step.current() == null) {
      throw Refusal.notFound(step.name().reference());
    }
    Version current = step.current().live();
    // Before the patch is tried: on a later version it may well fail for another reason.
    if (step.precondition().kind() == Precondition.Kind.VERSION
        && step.precondition().version() != current.stamp().version()) {
      throw step.precondition().failure(step.name().reference(), current.stamp().version());
    }
    return RequestBody.requireType(
        patch.applyTo(
            JsonReader.readTrusted(current.resource(step.entry().request().release())),
            step.entry().request().budget()),
        step.type().fhirName());
  }
}
