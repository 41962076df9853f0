package dev.kindred.conformance;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.profile.DefinitionRegistry;
import dev.kindred.fhir.profile.ProfileValidator;
import dev.kindred.fhir.profile.ReleaseViews;
import java.util.List;
import java.util.Locale;

/**
 * A record to judge.
 *
 * @param sample the valid record that it was made from, such as {@code r4-guardian}
 * @param edits how, in the notation of {@link Edits}
 */
record Case(String sample, String edits, ObjectNode json) {
  static final ProfileValidator KINDRED =
      new ProfileValidator(DefinitionRegistry.builtIn(), ReleaseViews.NONE);

  static Case valid(String sample) {
    return new Case(
        sample, "", (ObjectNode) JsonReader.read(Fixtures.text("valid", sample + ".json")));
  }

  static List<Case> allValid() {
    return Fixtures.names("valid").stream().map(Case::valid).toList();
  }

  Case edited(String more) {
    return new Case(
        sample, edits.isEmpty() ? more : edits + Edits.THEN + more, Edits.apply(more, json));
  }

  Release release() {
    return Release.valueOf(sample.substring(0, sample.indexOf('-')).toUpperCase(Locale.ROOT));
  }

  /** From the record's text, as on a write. */
  List<Issue> issues(ProfileValidator checker) {
    try {
      return checker
          .check((ObjectNode) JsonReader.read(Json.bytes(json)), release(), List.of())
          .issues(Severity.WARNING);
    } catch (Refusal refusal) {
      return refusal.issues();
    }
  }

  List<String> errors(ProfileValidator checker) {
    return issues(checker).stream().filter(Issue::isError).map(Issue::text).toList();
  }

  @Override
  public String toString() {
    return sample + ": " + edits;
  }
}
