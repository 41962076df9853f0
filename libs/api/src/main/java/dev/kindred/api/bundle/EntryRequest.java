package dev.kindred.api.bundle;

import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The request of one entry of a batch or a transaction.
 *
 * @param index its place in the Bundle; {@link #ALONE} for a request that came on its own
 * @param newId the id that its record gets if it is created without one of the client's
 */
public record EntryRequest(int index, @Nullable String fullUrl, FhirRequest request, String newId) {
  public static final int ALONE = -1;

  public EntryRequest with(FhirRequest other) {
    return new EntryRequest(index, fullUrl, other, newId);
  }

  public Interaction interaction() {
    return request.route().interaction();
  }

  /** Runs work for this entry, and places any refusal at it. */
  public <T> T placing(Supplier<T> work) {
    try {
      return work.get();
    } catch (Refusal refusal) {
      throw placed(refusal);
    }
  }

  public Refusal placed(Refusal refusal) {
    return index == ALONE ? refusal : placed(index, refusal);
  }

  /** The refusal of an entry, with its paths starting at the Bundle. */
  public static Refusal placed(int index, Refusal refusal) {
    String entry = "Bundle.entry[" + index + "]";
    return refusal.withIssues(
        refusal.issues().stream()
            .map(
                issue ->
                    new Issue(
                        issue.severity(),
                        issue.type(),
                        entry + below(issue.expression()),
                        entry + ": " + issue.text()))
            .toList());
  }

  private static String below(@Nullable String expression) {
    if (expression == null) {
      return "";
    }
    if (expression.startsWith("http.")) {
      return ".request";
    }
    int dot = expression.indexOf('.');
    return ".resource" + (dot < 0 ? "" : expression.substring(dot));
  }
}
