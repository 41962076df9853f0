package dev.kindred.api.subset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Set;

/** The tag of a resource from which elements were left out. */
public final class Subsetted {
  private static final String SYSTEM = "http://terminology.hl7.org/CodeSystem/v3-ObservationValue";
  private static final String SYSTEM_BEFORE_R4 = "http://hl7.org/fhir/v3/ObservationValue";
  private static final String CODE = "SUBSETTED";

  private Subsetted() {}

  /** The resource with the tag, and with {@code meta} in its usual place. */
  public static ObjectNode tagged(ObjectNode resource, Release release) {
    if (!isOn(resource)) {
      resource
          .withObjectProperty("meta")
          .withArrayProperty("tag")
          .addObject()
          .put("system", release.isOlderThan(Release.R4) ? SYSTEM_BEFORE_R4 : SYSTEM)
          .put("code", CODE)
          .put("display", "subsetted");
    }
    return Json.withMetaFirst(resource);
  }

  /** Refuses to let a part of a record take the place of the whole. */
  public static void refuseAsUpdate(ObjectNode resource) {
    if (isOn(resource)) {
      throw Refusal.ofElement(
          422,
          IssueType.BUSINESS_RULE,
          resource.path("resourceType").asText() + ".meta.tag",
          "found the tag SUBSETTED, so this is part of a record, and storing it would erase the rest;"
              + " allowed: a whole record. Read it without _summary and _elements, or send a PATCH");
    }
  }

  public static boolean isOn(JsonNode resource) {
    return resource
        .path("meta")
        .path("tag")
        .valueStream()
        .anyMatch(
            tag ->
                tag.path("code").asText().equals(CODE)
                    && Set.of(SYSTEM, SYSTEM_BEFORE_R4).contains(tag.path("system").asText()));
  }
}
