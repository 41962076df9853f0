package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.stream.Stream;

/**
 * The release whose elements a user's SearchParameter names. One that is written in R4 may say
 * {@code reasonCode}, and so is evaluated on the R4 view of each record. Its stored R5 form says so
 * in an extension.
 */
public final class ExpressionRelease {
  private static final String URL =
      "https://kindred.example/fhir/StructureDefinition/expression-release";

  private ExpressionRelease() {}

  /** Notes in an R5 definition the release that it was written in, unless it names one itself. */
  public static ObjectNode mark(ObjectNode definition, Release written) {
    if (written != Release.R5 && marks(definition).findAny().isEmpty()) {
      definition
          .withArrayProperty("extension")
          .addObject()
          .put("url", URL)
          .put("valueCode", written.mediaTypeVersion());
    }
    return definition;
  }

  /** The R5 definition without the note, if its reader speaks that release anyway. */
  public static ObjectNode unmark(ObjectNode definition, Release read) {
    if (read == Release.R5 || of(definition) != read) {
      return definition;
    }
    ObjectNode plain = definition.deepCopy();
    return plain.withArrayProperty("extension").removeIf(ExpressionRelease::isMark).isEmpty()
        ? plain.without("extension")
        : plain;
  }

  static Release of(JsonNode definition) {
    return marks(definition)
        .map(mark -> mark.path("valueCode").asText())
        .map(code -> Release.ofVersion(code).orElseThrow(() -> unknown(code)))
        .findFirst()
        .orElse(Release.R5);
  }

  private static Refusal unknown(String code) {
    return Refusal.ofElement(
        IssueType.VALUE,
        "SearchParameter.extension",
        "found the expression-release " + Issue.quote(code) + "; allowed: a valueCode such as 4.0");
  }

  private static Stream<JsonNode> marks(JsonNode definition) {
    return definition.path("extension").valueStream().filter(ExpressionRelease::isMark);
  }

  private static boolean isMark(JsonNode extension) {
    return extension.path("url").asText().equals(URL);
  }
}
