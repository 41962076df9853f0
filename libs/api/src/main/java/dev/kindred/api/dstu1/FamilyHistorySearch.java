package dev.kindred.api.dstu1;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The search of FamilyHistory, which is one of the Lists that are family histories. */
public final class FamilyHistorySearch {
  private FamilyHistorySearch() {}

  /** The type of each parameter by its name, which List has too. */
  public static Map<String, String> parameters(Release release) {
    Map<String, String> types = new TreeMap<>();
    List.of("_id", "_language", "identifier").forEach(name -> types.put(name, "token"));
    types.put(FamilyHistoryHead.patientName(release), "reference");
    if (release != Release.DSTU1) {
      types.putAll(
          Map.of("date", "date", "_tag", "token", "_security", "token", "_profile", "uri"));
    }
    return types;
  }
}
