package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.validation.Validator;
import java.util.List;

/** Converts a resource between releases, as docs/use/releases.md describes. Thread-safe. */
public final class Conversion {
  private Conversion() {}

  /**
   * Takes a resource that is valid in its release, and returns a new tree that is valid in the
   * other.
   *
   * @throws Refusal for a resource of a type without a mapping that is not valid in the other
   *     release as it stands, and for cross-version extensions that would make invalid R5
   */
  public static ObjectNode convert(ObjectNode resource, Release from, Release to) {
    if (from == to) {
      return resource.deepCopy();
    }
    Release turn = ReleaseStep.commonNewer(from, to);
    ObjectNode turned = along(ReleaseStep.upwards(from, turn), resource, turn);
    if (turn == Release.R5 && from != Release.R5) {
      requireValid(turned, resource, from);
    }
    return along(ReleaseStep.downwards(turn, to), turned, to);
  }

  /** Whether converting back gives the original. If not, whoever stores one keeps both. */
  public static boolean comesBackEqual(
      ObjectNode original, Release from, ObjectNode converted, Release to) {
    return convert(converted, to, from).equals(original);
  }

  private static ObjectNode along(List<StepDirection> route, ObjectNode resource, Release goal) {
    ObjectNode current = resource;
    for (int i = 0; i < route.size(); i++) {
      StepDirection direction = route.get(i);
      current = new ResourceConversion(direction, goal, i == 0).root(current);
    }
    return current;
  }

  /** The steps keep a valid record valid, but a client may have written the extensions. */
  private static void requireValid(ObjectNode r5, ObjectNode original, Release from) {
    if (!ResourceConversion.isRecord(r5.path("resourceType").asText())) {
      return;
    }
    List<Issue> errors = errors(r5, Release.R5);
    if (!errors.isEmpty() && errors(original, from).isEmpty()) {
      String lead = "the record cannot be expressed in R5, where it would have this fault: ";
      throw new Refusal(
          400,
          errors.stream()
              .map(error -> Issue.general(error.severity(), error.type(), lead + error.text()))
              .toList());
    }
  }

  static List<Issue> errors(ObjectNode resource, Release release) {
    return Validator.of(release).validate(resource).stream().filter(Issue::isError).toList();
  }
}
