package dev.kindred.api.bulk;

import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.net.URI;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of an import. A misspelt one is refused, or a dry run would be for real.
 *
 * @param source the URI of the system that the records come from
 */
public record ImportOptions(boolean dryRun, @Nullable String source) {
  private static final Set<String> DRY_RUN = Set.of("dryRun", "dry-run", "_dryRun");

  private static final Pattern URI = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]{0,63}:[!-~]{1,255}");

  public static ImportOptions of(FhirRequest request) {
    request.requireDefinedParameters();
    String source = request.query().single("source").orElse(null);
    if (source == null && request.route().interaction() == Interaction.INGEST) {
      throw Refusal.ofParameter(
          IssueType.REQUIRED,
          "source",
          "found none; allowed: the URI of the system that sends the records, such as https://hospital.example/fhir, and the same each time");
    }
    if (source != null && !URI.matcher(source).matches()) {
      throw Refusal.invalid(
          "source",
          source,
          "an absolute URI such as https://hospital.example/fhir, with up to 255 ASCII characters after its scheme");
    }
    return new ImportOptions(isDryRun(request.query()), source);
  }

  private static boolean isDryRun(Query query) {
    Query given = Query.EMPTY;
    for (Query.Parameter parameter : query.parameters()) {
      if (DRY_RUN.contains(parameter.name())) {
        if (!Set.of("true", "false").contains(parameter.value())) {
          throw Refusal.invalid(parameter.name(), parameter.value(), "true, false");
        }
        given = given.with("dryRun", parameter.value());
      }
    }
    return given.single("dryRun").map(Boolean::parseBoolean).orElse(false);
  }
}
