package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.DateRange;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One version of one record, as a line of an import names it. The resource is not validated yet.
 *
 * @param version null if the line has none; the same goes for {@code updated}
 * @param resource null for a deletion
 */
public record ImportLine(
    StoredType type,
    String id,
    @Nullable Long version,
    @Nullable Instant updated,
    @Nullable ObjectNode resource) {
  public static final String NOTHING_IS_FETCHED =
      "Kindred fetches no URL, so it takes no Parameters or other manifest of files; send the NDJSON itself as the body";

  /** One digit less than an ETag may have, which leaves room for later updates. */
  private static final Pattern VERSION = Pattern.compile("[1-9]\\d{0,16}");

  private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
  private static final Instant LATEST = Instant.parse("9999-01-01T00:00:00Z");

  public static ImportLine of(byte[] text) {
    JsonNode tree = JsonReader.read(text);
    JsonNode name = tree.path("resourceType");
    if (name.asText().equals("Bundle")) {
      return DeletionLine.read(tree);
    }
    if (name.asText().equals("Parameters") || (name.isMissingNode() && tree.has("input"))) {
      throw Refusal.of(400, IssueType.NOT_SUPPORTED, NOTHING_IS_FETCHED);
    }
    if (!(tree instanceof ObjectNode resource)) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Found a JSON "
              + tree.getNodeType().name().toLowerCase(Locale.ROOT)
              + "; allowed: one resource on each line");
    }
    StoredType type =
        StoredType.named(name.asText())
            .orElseThrow(
                () ->
                    Refusal.ofElement(
                        IssueType.NOT_SUPPORTED,
                        "resourceType",
                        "found "
                            + shown(name)
                            + "; "
                            + Nearest.advice(name.asText(), StoredType.names())));
    JsonNode id = resource.path("id");
    if (!id.isTextual() || !Ids.isValid(id.asText())) {
      throw Refusal.ofElement(
          id.isMissingNode() ? IssueType.REQUIRED : IssueType.VALUE,
          type.fhirName() + ".id",
          "found %s; allowed: a string of %s. The id is what makes an import safe to repeat"
              .formatted(shown(id), Ids.RULE));
    }
    return new ImportLine(
        type,
        id.asText(),
        version(resource.at("/meta/versionId"), type.fhirName() + ".meta.versionId"),
        updated(resource),
        resource);
  }

  static @Nullable Long version(JsonNode found, String path) {
    if (found.isMissingNode()) {
      return null;
    }
    if (!found.isTextual() || !VERSION.matcher(found.asText()).matches()) {
      throw Refusal.ofElement(
          IssueType.VALUE,
          path,
          "found "
              + shown(found)
              + "; allowed: a string with a whole number from 1, of at most 17 digits and with no leading zero. Number the record's versions, or leave it out to store version 1");
    }
    return Long.valueOf(found.asText());
  }

  static @Nullable Instant updated(JsonNode resource) {
    JsonNode found = resource.at("/meta/lastUpdated");
    if (found.isMissingNode()) {
      return null;
    }
    return DateRange.parse(found.asText())
        .filter(range -> found.asText().matches(".*T\\d\\d:\\d\\d:\\d\\d.*(Z|[-+]\\d\\d:\\d\\d)"))
        .map(range -> DateRange.instant(range.start()))
        .filter(time -> !time.isBefore(EARLIEST) && time.isBefore(LATEST))
        .orElseThrow(
            () ->
                Refusal.ofElement(
                    IssueType.VALUE,
                    resource.path("resourceType").asText() + ".meta.lastUpdated",
                    "found "
                        + shown(found)
                        + "; allowed: an instant with seconds and a time zone, such as 2024-03-17T10:30:00Z, in the years 1 to 9998"));
  }

  private static String shown(JsonNode found) {
    if (found.isMissingNode()) {
      return "none";
    }
    return found.isTextual()
        ? Issue.quote(found.asText())
        : "a JSON " + found.getNodeType().name().toLowerCase(Locale.ROOT);
  }

  public String reference() {
    return type.fhirName() + "/" + id;
  }
}
