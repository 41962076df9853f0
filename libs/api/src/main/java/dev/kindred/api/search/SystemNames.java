package dev.kindred.api.search;

import java.util.List;

/**
 * Shortens the URLs of code systems, which would be the largest part of a record's index values.
 */
final class SystemNames {
  /**
   * Stored values name these by their places, so the list never changes. The first to fit is taken.
   */
  private static final List<String> STARTS =
      List.of(
          "http://terminology.hl7.org/CodeSystem/v3-RoleCode",
          "http://terminology.hl7.org/CodeSystem/",
          "http://hl7.org/fhir/administrative-gender",
          "http://hl7.org/fhir/history-status",
          "http://hl7.org/fhir/",
          "http://snomed.info/sct",
          "http://unitsofmeasure.org",
          "http://loinc.org");

  private SystemNames() {}

  /** A space and a letter stand for a common start. No two systems get the same name. */
  static String indexed(String system) {
    for (int i = 0; i < STARTS.size(); i++) {
      if (system.startsWith(STARTS.get(i))) {
        return " " + (char) ('a' + i) + system.substring(STARTS.get(i).length());
      }
    }
    return system.startsWith(" ") ? " " + system : system;
  }
}
