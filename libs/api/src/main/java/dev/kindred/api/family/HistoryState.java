package dev.kindred.api.family;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.json.Json;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a family's records say of how much is known. Several states can hold at once. */
public enum HistoryState {
  RECORDED("Some relative's history is recorded"),
  NOT_ASKED("Not asked"),
  NOTHING_KNOWN("Asked, and nothing is known"),
  UNABLE_TO_OBTAIN("Unable to obtain"),
  WITHHELD("Withheld"),
  DEFERRED("Left for later"),
  NO_RECORD("No record says anything either way");

  public static final String SYSTEM =
      "https://kindred.example/fhir/CodeSystem/family-history-state";

  private final String display;

  HistoryState(String display) {
    this.display = display;
  }

  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public ObjectNode coding() {
    return Json.object().put("system", SYSTEM).put("code", code()).put("display", display);
  }

  /** What one R5 record says. */
  public static Set<HistoryState> of(JsonNode record) {
    Set<HistoryState> states = EnumSet.noneOf(HistoryState.class);
    String type = record.path("resourceType").asText();
    String status = record.path("status").asText();
    if (record.has("modifierExtension") && !status.equals("health-unknown")) {
      return states;
    }
    if (type.equals("List") && status.equals("current")) {
      record.path("contained").forEach(inner -> states.addAll(of(inner)));
      if (speaksOfFamily(record)) {
        reason(record.path("emptyReason")).ifPresent(states::add);
      }
    } else if (type.equals("FamilyMemberHistory") && !status.equals("entered-in-error")) {
      boolean absent = status.equals("health-unknown") || record.has("dataAbsentReason");
      states.add(
          reason(record.path("dataAbsentReason")).orElse(absent ? UNABLE_TO_OBTAIN : RECORDED));
    }
    return states;
  }

  /** An empty List of something else, such as allergies, says nothing of the family. */
  public static boolean speaksOfFamily(JsonNode list) {
    return !list.path("code").has("coding") || FamilyHistoryHead.isHistory(list);
  }

  /** The codes of list-empty-reason, history-absent-reason and data-absent-reason. */
  private static Optional<HistoryState> reason(JsonNode concept) {
    return concept
        .path("coding")
        .valueStream()
        .flatMap(coding -> Stream.ofNullable(ofCode(coding.path("code").asText())))
        .findFirst();
  }

  private static @Nullable HistoryState ofCode(String code) {
    return switch (code) {
      case "notasked", "notstarted", "not-asked" -> NOT_ASKED;
      case "nilknown" -> NOTHING_KNOWN;
      case "unavailable", "unable-to-obtain", "subject-unknown", "asked-unknown" ->
          UNABLE_TO_OBTAIN;
      case "withheld", "asked-declined", "masked" -> WITHHELD;
      case "deferred", "temp-unknown" -> DEFERRED;
      default -> null;
    };
  }
}
