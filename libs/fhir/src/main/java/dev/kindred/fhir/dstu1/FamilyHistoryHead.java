package dev.kindred.fhir.dstu1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What a FamilyHistory says besides its relatives, and the List of its release that says the same.
 */
public final class FamilyHistoryHead {
  public static final String TYPE = "FamilyHistory";

  private static final String LOINC = "http://loinc.org";
  private static final List<String> CODES = List.of("8670-2", "10157-6");

  /** The value of a search by {@code code} for the Lists that are family histories. */
  public static final String CODE_SEARCH =
      CODES.stream().map(code -> LOINC + "|" + code).collect(Collectors.joining(","));

  /** An element that only one of the two has, and that the other keeps in an extension. */
  private record Unshared(String name, String value) {}

  private static final List<Unshared> OF_LIST =
      List.of(
          new Unshared("code", "valueCodeableConcept"),
          new Unshared("mode", "valueCode"),
          new Unshared("ordered", "valueBoolean"),
          new Unshared("emptyReason", "valueCodeableConcept"));

  /** Lists have a note from 0.5.0 on, and the step to that release makes it the element. */
  private static final String NOTE = ExtensionEdits.OWN + "0.5.0-List.note";

  private FamilyHistoryHead() {}

  /** Whether a release has FamilyHistory in place of FamilyMemberHistory. */
  public static boolean existsIn(Release release) {
    return release.isOlderThan(Release.DRAFT_0_5);
  }

  /** The name of the element, and of the search parameter, that says whose history it is. */
  public static String patientName(Release release) {
    return release == Release.DSTU1 ? "subject" : "patient";
  }

  /** Whether a List, in any release, is the family history of one subject. */
  public static boolean isHistory(JsonNode list) {
    JsonNode subject = list.path("subject");
    return (subject.isObject() || subject.size() == 1)
        && list.at("/code/coding")
            .valueStream()
            .anyMatch(
                coding ->
                    coding.path("system").asText().equals(LOINC)
                        && CODES.contains(coding.path("code").asText()));
  }

  /** Changes a FamilyHistory without relatives into a List without entries. */
  static void toList(ObjectNode head, Release release) {
    head.put("resourceType", "List");
    ExtensionEdits.move(head, patientName(release), head, "subject");
    head.setAll(defaults());
    for (Unshared element : ofList(release)) {
      String url = ExtensionEdits.OWN + "List." + element.name();
      ExtensionEdits.take(
              head,
              ExtensionEdits.PLAIN,
              each -> ExtensionEdits.url(each).equals(url) && each.has(element.value()))
          .forEach(
              each ->
                  ExtensionEdits.move((ObjectNode) each, element.value(), head, element.name()));
    }
    if (head.has("note") || head.has("_note")) {
      ExtensionEdits.move(head, "note", ExtensionEdits.add(head, NOTE), "valueString");
    }
  }

  /** The reverse of {@link #toList}. */
  static void toHistory(ObjectNode list, Release release) {
    list.put("resourceType", TYPE);
    ExtensionEdits.move(list, "subject", list, patientName(release));
    ExtensionEdits.take(list, ExtensionEdits.PLAIN, each -> ExtensionEdits.url(each).equals(NOTE))
        .forEach(each -> ExtensionEdits.move((ObjectNode) each, "valueString", list, "note"));
    defaults()
        .forEachEntry(
            (name, value) -> {
              if (value.equals(list.get(name)) && !list.has("_" + name)) {
                list.remove(name);
              }
            });
    for (Unshared element : ofList(release)) {
      if (list.has(element.name()) || list.has("_" + element.name())) {
        ObjectNode extension =
            ExtensionEdits.add(list, ExtensionEdits.OWN + "List." + element.name());
        ExtensionEdits.move(list, element.name(), extension, element.value());
      }
    }
  }

  private static List<Unshared> ofList(Release release) {
    List<Unshared> all = new ArrayList<>(OF_LIST);
    all.add(new Unshared("source", referenceValue(release)));
    if (release == Release.DSTU1) {
      all.add(new Unshared("date", "valueDateTime"));
    }
    return all;
  }

  static String referenceValue(Release release) {
    return release == Release.DSTU1 ? "valueResource" : "valueReference";
  }

  private static ObjectNode defaults() {
    ObjectNode defaults = Json.object();
    defaults
        .putObject("code")
        .putArray("coding")
        .addObject()
        .put("system", LOINC)
        .put("code", CODES.get(0))
        .put("display", "History of family member diseases");
    return defaults.put("mode", "snapshot");
  }
}
