package dev.kindred.fhir.bulk;

import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.rest.FhirRequest;
import dev.kindred.fhir.rest.Query;
import java.util.Set;

/** The one parameter of an import. A misspelt one is refused, or the import would be for real. */
public final class DryRun {
  private static final Set<String> NAMES = Set.of("dryRun", "dry-run", "_dryRun");

  private DryRun() {}

  public static boolean isAskedFor(FhirRequest request) {
    request.requireOnlyParameters(NAMES);
    Query given = Query.EMPTY;
    for (Query.Parameter parameter : request.query().parameters()) {
      if (NAMES.contains(parameter.name())) {
        if (!Set.of("true", "false").contains(parameter.value())) {
          throw Refusal.invalid(parameter.name(), parameter.value(), "true, false");
        }
        given = given.with("dryRun", parameter.value());
      }
    }
    return given.single("dryRun").map(Boolean::parseBoolean).orElse(false);
  }
}
