package dev.kindred.fhir.reading;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.terminology.Terminology;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads a mother's record that has some further elements, in JSON with single quotes. */
final class Readings {
  static final DiseaseGroups GROUPS = DiseaseGroups.of(List.of());

  private static final Map<String, String> SYSTEMS =
      Map.of(
          "sct", Coding.SNOMED,
          "icd", "http://hl7.org/fhir/sid/icd-10",
          "cm", "http://hl7.org/fhir/sid/icd-10-cm",
          "gm", "http://fhir.de/CodeSystem/dimdi/icd-10-gm",
          "am", "http://hl7.org/fhir/sid/icd-10-am",
          "icd9", "http://hl7.org/fhir/sid/icd-9-cm",
          "mondo", Coding.MONDO,
          "hp", "http://purl.obolibrary.org/obo/hp.owl",
          "role", Terminology.ROLE_CODE,
          "v2", "http://terminology.hl7.org/CodeSystem/v2-0063");

  private Readings() {}

  static ObjectNode json(String members) {
    return JsonReader.readTrusted(
        ("{" + members.replace('\'', '"') + "}").getBytes(StandardCharsets.UTF_8));
  }

  static HistoryReading read(ObjectNode record) {
    return HistoryReading.of(record, GROUPS);
  }

  static HistoryReading condition(ObjectNode condition) {
    ObjectNode record = json("'bornDate':'1960-06-15'");
    record.putArray("condition").add(condition);
    return read(record);
  }

  /**
   * Of codings such as {@code sct 123 A display}, joined by " + ", and a text. Either may be null.
   */
  static ObjectNode concept(String codings, String text) {
    ObjectNode concept = Json.object();
    for (String coding : codings == null ? new String[0] : codings.split(" \\+ ", -1)) {
      String[] parts = coding.split(" ", 3);
      ObjectNode node = concept.withArrayProperty("coding").addObject();
      node.put("system", SYSTEMS.getOrDefault(parts[0], parts[0])).put("code", parts[1]);
      if (parts.length == 3) {
        node.put("display", parts[2]);
      }
    }
    return text == null ? concept : concept.put("text", text);
  }

  /** The group of each diagnosis that counts, "coded" for one of no group, or else its standing. */
  static String verdict(HistoryReading reading) {
    return reading.diagnoses().stream()
        .map(
            one ->
                !one.isPresent()
                    ? one.standing().name()
                    : one.disease().group() == null ? "coded" : one.disease().key())
        .collect(Collectors.joining(" "));
  }

  static String remarks(HistoryReading reading) {
    return reading.remarks().stream()
        .map(remark -> remark.kind().name())
        .collect(Collectors.joining(" "));
  }
}
