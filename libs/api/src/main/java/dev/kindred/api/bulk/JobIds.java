package dev.kindred.api.bulk;

import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.UUID;
import java.util.regex.Pattern;

/** The ids of exports and imports, as they stand in URLs. */
public final class JobIds {
  private static final Pattern FORM = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

  private JobIds() {}

  public static UUID in(Route route) {
    if (!FORM.matcher(route.id()).matches()) {
      throw unknown(route.id());
    }
    return UUID.fromString(route.id());
  }

  public static String url(String base, Interaction interaction, UUID id) {
    return base + "/" + interaction.template().replace("{id}", id.toString());
  }

  public static Refusal unknown(String id) {
    return Refusal.of(
        404,
        IssueType.NOT_FOUND,
        "No job has the id " + Issue.quote(id) + "; it may have expired or been cancelled");
  }
}
