package dev.kindred.api.bundle;

import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;

/** A reference that is a search, such as {@code Patient?identifier=x} (FHIR http.html#trules). */
public record ConditionalReference(String text, StoredType type, Query search) {
  public static ConditionalReference parse(String text) {
    String[] parts = text.split("\\?", 2);
    StoredType type =
        StoredType.named(parts[0])
            .orElseThrow(
                () ->
                    Refusal.of(
                        400,
                        IssueType.NOT_SUPPORTED,
                        "The conditional reference "
                            + Issue.quote(text)
                            + " searches a type that is not stored here; allowed: "
                            + String.join(", ", StoredType.names())
                            + ". Use Reference.identifier instead"));
    return new ConditionalReference(text, type, Query.parse(parts[1]));
  }

  /** What takes its place while its target is not known. */
  public String standIn() {
    return type.fhirName() + "/unresolved";
  }
}
