package dev.kindred.store.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.edge.Offload;
import dev.kindred.fhir.bundle.Links;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.patch.Patch;
import dev.kindred.fhir.record.Incoming;
import dev.kindred.fhir.rest.FhirRequest;
import dev.kindred.fhir.rest.Interaction;
import dev.kindred.fhir.rest.Precondition;
import dev.kindred.fhir.rest.RequestBody;
import dev.kindred.fhir.rest.WrongBase;
import dev.kindred.fhir.search.SearchCatalog;
import dev.kindred.fhir.subset.Subsetted;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.PUT;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Makes of each step the write that the store applies. Pure work, which may be long. */
final class Contents {
  private Contents() {}

  /** What each step that writes will store, with the faults of all of them in one refusal. */
  static Map<Step, Intake.Accepted> checked(
      List<Step> steps, Map<String, String> links, Intake intake) {
    Map<Step, Intake.Accepted> accepted = new LinkedHashMap<>();
    List<Refusal> refusals = new ArrayList<>();
    for (Step step : steps) {
      try {
        if (step.effect() == Step.Effect.DELETE) {
          accepted.put(
              step,
              new Intake.Accepted(
                  Write.deletion(step.type(), step.name().id(), step.precondition()), List.of()));
        } else if (step.effect() != Step.Effect.NOTHING) {
          // A conditional create that finds its record is checked too: the next one may not find
          // it.
          Intake.Accepted content =
              intake.accept(
                  step.entry().request(),
                  action(step),
                  step.type(),
                  step.name().id(),
                  step.precondition(),
                  resource(step, links));
          if (step.writes()) {
            accepted.put(step, content);
          }
        }
      } catch (Refusal refusal) {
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
      List<Step> steps, Map<String, String> links, SearchCatalog catalog) {
    if (steps.stream().anyMatch(step -> catalog.hasCustom(step.type()))) {
      Offload.leaveTheLoop();
    }
    return steps.stream()
        .filter(Step::writes)
        .map(
            step ->
                step.entry()
                    .placing(
                        () ->
                            step.effect() == Step.Effect.DELETE
                                ? Write.deletion(step.type(), step.name().id(), step.precondition())
                                : new Write(
                                    action(step),
                                    step.type(),
                                    step.name().id(),
                                    step.precondition(),
                                    Write.Content.of(
                                        catalog,
                                        step.type(),
                                        step.name().id(),
                                        unchecked(step, links),
                                        step.entry().request().budget()))))
        .toList();
  }

  /**
   * Only a valid record converts, so one in another release than R5 is checked even for a trial.
   */
  private static Incoming unchecked(Step step, Map<String, String> links) {
    FhirRequest request = step.entry().request();
    ObjectNode resource = resource(step, links);
    if (request.release() != Release.R5) {
      WrongBase.validated(request, resource);
    }
    return Incoming.of(resource, request.release());
  }

  static long bytes(List<Step> steps) {
    return steps.stream()
        .mapToLong(
            step ->
                step.entry().request().body().length
                    + (step.current() == null || step.current().body() == null
                        ? 0L
                        : step.current().body().length))
        .sum();
  }

  private static Write.Action action(Step step) {
    return switch (step.effect()) {
      case PUT -> Write.Action.PUT;
      case PATCH -> Write.Action.PATCH;
      default -> Write.Action.CREATE;
    };
  }

  private static ObjectNode resource(Step step, Map<String, String> links) {
    FhirRequest request = step.entry().request();
    Patch patch = null;
    if (step.effect() == Step.Effect.PATCH) {
      // A patch's size says nothing of its work.
      Offload.leaveTheLoop();
      patch = Patch.of(request);
    }
    ObjectNode resource =
        patch != null
            ? patched(step, patch)
            : RequestBody.resource(request, step.type().fhirName());
    JsonNode found = resource.path("id");
    if ((step.entry().interaction() == Interaction.UPDATE || step.effect() == Step.Effect.PATCH)
        && !(found.isMissingNode() && request.release() == Release.DSTU1)
        && !step.name().id().equals(found.textValue())) {
      throw Refusal.ofElement(
          IssueType.INVALID,
          step.type().fhirName() + ".id",
          "found "
              + (found.isMissingNode() ? "none" : Issue.quote(found.asText()))
              + "; expected the id in the URL, "
              + Issue.quote(step.name().id()));
    }
    if (step.effect() == Step.Effect.PUT) {
      Subsetted.refuseAsUpdate(resource);
    }
    Links.rewrite(
        resource,
        step.entry(),
        links,
        patch == null ? link -> true : patch.texts().asTest(request.budget()));
    return resource;
  }

  private static ObjectNode patched(Step step, Patch patch) {
    if (step.current() == null) {
      throw Refusal.of(404, IssueType.NOT_FOUND, step.name().reference() + " does not exist");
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
