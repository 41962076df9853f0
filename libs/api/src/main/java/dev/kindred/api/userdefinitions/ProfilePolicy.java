package dev.kindred.api.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What an operator demands of each write.
 *
 * @param required by resource type, the profiles that apply whether a record claims them or not
 * @param ofUnknown how grave it is to claim a profile that is not loaded
 */
public record ProfilePolicy(Map<String, List<String>> required, Severity ofUnknown) {

  /**
   * Reads the two settings.
   *
   * @throws IllegalArgumentException with a message for the operator
   */
  public static ProfilePolicy parse(List<String> required, String unknown) {
    Map<String, List<String>> byType = new HashMap<>();
    for (String pair : required) {
      String[] parts = pair.strip().split("\\s*=\\s*", 2);
      if (parts.length < 2
          || StoredType.named(parts[0]).isEmpty()
          || !parts[1].matches("\\w+:\\S+")) {
        throw new IllegalArgumentException(
            "KINDRED_REQUIRED_PROFILES: found %s; allowed: Type=URL, separated by commas, where Type is one of %s"
                .formatted(Issue.quote(pair), String.join(", ", StoredType.names())));
      }
      byType.computeIfAbsent(parts[0], type -> new ArrayList<>()).add(parts[1]);
    }
    return new ProfilePolicy(
        byType,
        switch (unknown.strip().toLowerCase(Locale.ROOT)) {
          case "warning" -> Severity.WARNING;
          case "error" -> Severity.ERROR;
          default ->
              throw new IllegalArgumentException(
                  "KINDRED_UNKNOWN_PROFILES: found "
                      + Issue.quote(unknown)
                      + "; allowed: warning, error");
        });
  }

  public List<String> requiredOf(JsonNode resource) {
    return required.getOrDefault(resource.path("resourceType").asText(), List.of());
  }
}
