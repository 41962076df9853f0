package dev.kindred.gateway.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.SecurityLabel;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a Bundle says of all its entries. Some of it may stand after them. */
final class BundleScope {

  private final @Nullable BundleScope outer;
  private final Set<SecurityLabel> labels = EnumSet.noneOf(SecurityLabel.class);
  private long entries;
  private boolean isHistory;
  private boolean isRead;

  BundleScope(@Nullable BundleScope outer) {

    this.outer = outer;
  }

  /** Only a Composition that comes first speaks for a document. */
  void learnOfEntry(JsonNode resource) {
    if (entries++ == 0 && resource.path("resourceType").asText().equals("Composition")) {
      learn(resource);
    }
  }

  /** Takes the Bundle's own elements. */
  void learn(JsonNode resource) {
    isHistory |= resource.path("type").asText().equals("history");
    List<JsonNode> codings = new ArrayList<>(resource.at("/meta/security").valueStream().toList());
    codings.add(Json.object().put("code", resource.path("confidentiality").asText()));
    for (JsonNode coding : codings) {
      if (SecurityLabel.of(coding)
              .filter(label -> label.bits() != 0)
              .filter(labels::add)
              .isPresent()
          && isRead) {
        throw Refusal.of(
            400,
            IssueType.NOT_SUPPORTED,
            "A security label stands so far behind the first entries that these were taken without it; put Bundle.meta before Bundle.entry");
      }
    }
  }

  /** Those that hide records, which the entries inherit. */
  List<SecurityLabel> labels() {
    isRead = true;
    return SecurityLabel.highest(
        outer == null ? labels : Stream.concat(labels.stream(), outer.labels().stream()).toList());
  }

  boolean isHistory() {
    return isHistory;
  }
}
