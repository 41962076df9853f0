package dev.kindred.pedigree;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.reading.Coding;
import dev.kindred.fhir.terminology.Terminology;
import dev.kindred.pedigree.record.PedigreeExtensions;

/** A FamilyMemberHistory of Patient/p for a test. */
final class Relative {
  final ObjectNode json;

  private Relative(String id, String code) {
    json = Json.resource("FamilyMemberHistory").put("id", id).put("status", "completed");
    json.putObject("patient").put("reference", "Patient/p");
    coding(json.putObject("relationship"), Terminology.ROLE_CODE, code);
  }

  static Relative relative(String id, String code) {
    return new Relative(id, code);
  }

  Relative with(String element, String value) {
    json.put(element, value);
    return this;
  }

  Relative named(String name) {
    return with("name", name);
  }

  Relative born(String date) {
    return with("bornDate", date);
  }

  Relative sex(String code) {
    coding(json.putObject("sex"), "http://hl7.org/fhir/administrative-gender", code);
    return this;
  }

  Relative diedAt(int age) {
    years(json.putObject("deceasedAge"), age);
    return this;
  }

  Relative identifier(String value) {
    json.withArrayProperty("identifier").addObject().put("system", "urn:test").put("value", value);
    return this;
  }

  Relative has(String snomed, String text, int onset) {
    return has(Coding.SNOMED, snomed, text, onset);
  }

  /** An onset of 0 is left out. */
  Relative has(String system, String code, String text, int onset) {
    ObjectNode condition = json.withArrayProperty("condition").addObject();
    coding(condition.putObject("code").put("text", text), system, code);
    if (onset > 0) {
      years(condition.putObject("onsetAge"), onset);
    }
    return this;
  }

  Relative parent(String type, String id) {
    return link(PedigreeExtensions.PARENT, type, id);
  }

  Relative sibling(String type, String id) {
    return link(PedigreeExtensions.SIBLING, type, id);
  }

  private Relative link(String url, String type, String id) {
    ArrayNode parts =
        json.withArrayProperty("extension").addObject().put("url", url).putArray("extension");
    coding(
        parts.addObject().put("url", "type").putObject("valueCodeableConcept"),
        Terminology.ROLE_CODE,
        type);
    parts
        .addObject()
        .put("url", "reference")
        .putObject("valueReference")
        .put("reference", "FamilyMemberHistory/" + id);
    return this;
  }

  private static void coding(ObjectNode concept, String system, String code) {
    concept.withArrayProperty("coding").addObject().put("system", system).put("code", code);
  }

  private static void years(ObjectNode age, int years) {
    age.put("value", years).put("system", "http://unitsofmeasure.org").put("code", "a");
  }
}
