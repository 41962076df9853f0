package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The code systems whose URLs changed with R4, and the codes that moved to another system. */
public final class MovedCodes {
  /** A code in its system; without a code, the whole system. */
  public record Code(String system, @Nullable String code) {}

  private static final String OLD = "http://hl7.org/fhir/";
  private static final String NEW = "http://terminology.hl7.org/CodeSystem/";
  private static final String ROLE_CODE = OLD + "v3/RoleCode";
  private static final Pattern OLD_TABLE = Pattern.compile("(v2|v3)/([\\w-]++)");
  private static final Pattern NEW_TABLE = Pattern.compile("(v2|v3)-([\\w-]++)");

  /** STU3's name and R4's. */
  static final Map<String, String> RENAMED =
      Map.of("history-not-done-reason", "history-absent-reason");

  /** Those that moved under their own names, and that the converted types have use for. */
  static final Set<String> MOVED =
      Set.of(
          "basic-resource-type",
          "common-tags",
          "condition-category",
          "condition-clinical",
          "condition-ver-status",
          "contactentity-type",
          "data-absent-reason",
          "list-empty-reason",
          "list-example-use-codes",
          "list-order",
          "match-grade",
          "name-assembly-order",
          "observation-category",
          "operation-outcome",
          "organization-type",
          "practitioner-role",
          "referencerange-meaning",
          "special-values",
          "usage-context-type");

  /** The systems that ended with DSTU2, with the RoleCode that says the same as each code. */
  static final Map<String, Map<String, String>> RETIRED =
      Map.of(
          OLD + "familial-relationship",
          pairs(
              "mother MTH father FTH parent PRN sister SIS brother BRO sibling SIB daughter DAUC"
                  + " son SONC child CHILD wife WIFE husband HUSB spouse SPS aunt AUNT uncle UNCLE"
                  + " cousin COUSN niece NIECE nephew NEPHEW grandmother GRMTH grandfather GRFTH"
                  + " matAunt MAUNT matUncle MUNCLE matGMother MGRMTH matGFather MGRFTH"
                  + " patAunt PAUNT patUncle PUNCLE patGMother PGRMTH patGFather PGRFTH"),
          OLD + "patient-contact-relationship",
          pairs(
              "family FAMMEMB friend FRND parent PRN partner SIGOTHR guardian GUARD emergency ECON"));

  private MovedCodes() {}

  private static Map<String, String> pairs(String words) {
    String[] all = words.split(" ", -1);
    Map<String, String> pairs = new LinkedHashMap<>();
    for (int i = 0; i < all.length; i += 2) {
      pairs.put(all[i], all[i + 1]);
    }
    return pairs;
  }

  /**
   * What a Coding of a release is in R5; empty if it has not moved. A null system stands for any
   * system, and a null code for any code.
   */
  public static List<Code> inR5(Release from, @Nullable String system, @Nullable String code) {
    if (!from.isOlderThan(Release.R4)) {
      return List.of();
    }
    if (from == Release.DSTU1 && !genders(system, code).isEmpty()) {
      return genders(system, code);
    }
    if (system != null && !RETIRED.containsKey(system)) {
      return Stream.ofNullable(newer(system)).map(moved -> new Code(moved, code)).toList();
    }
    return RETIRED.entrySet().stream()
        .filter(
            retired -> from != Release.STU3 && (system == null || retired.getKey().equals(system)))
        .flatMap(retired -> retired.getValue().entrySet().stream())
        .filter(pair -> code == null || pair.getKey().equals(code))
        .map(pair -> new Code(NEW + "v3-RoleCode", pair.getValue()))
        .distinct()
        .toList();
  }

  /** The gender that DSTU1 gives as a Coding is a code in R5. */
  private static List<Code> genders(@Nullable String system, @Nullable String code) {
    List<Code> found = new ArrayList<>();
    for (Dstu1Table.Gender gender : Dstu1Table.GENDERS) {
      if ((system == null || gender.system().equals(system))
          && (code == null || gender.code().equals(code))) {
        found.add(new Code(OLD + "administrative-gender", gender.later()));
        // Anywhere but in a gender, the Coding has only moved with its system.
        found.add(new Code(requireNonNull(newer(gender.system())), gender.code()));
      }
    }
    return code == null && system != null && !found.isEmpty()
        ? List.of(
            new Code(OLD + "administrative-gender", null),
            new Code(requireNonNull(newer(system)), null))
        : found.stream().distinct().toList();
  }

  static ObjectNode fromStu3(ObjectNode coding) {
    String moved = newer(coding.path("system").asText());
    return moved == null ? coding : Json.object().put("system", moved);
  }

  static ObjectNode toStu3(ObjectNode coding) {
    String moved = older(coding.path("system").asText());
    return moved == null ? coding : Json.object().put("system", moved);
  }

  static ObjectNode fromDstu2(ObjectNode coding) {
    String role =
        RETIRED
            .getOrDefault(coding.path("system").asText(), Map.of())
            .get(coding.path("code").asText());
    return role == null ? coding : Json.object().put("system", ROLE_CODE).put("code", role);
  }

  private static @Nullable String newer(String system) {
    if (!system.startsWith(OLD)) {
      return null;
    }
    String name = system.substring(OLD.length());
    Matcher table = OLD_TABLE.matcher(name);
    if (table.matches()) {
      return NEW + table.group(1) + "-" + table.group(2);
    }
    String moved = MOVED.contains(name) ? name : RENAMED.get(name);
    return moved == null ? null : NEW + moved;
  }

  private static @Nullable String older(String system) {
    if (!system.startsWith(NEW)) {
      return null;
    }
    String name = system.substring(NEW.length());
    Matcher table = NEW_TABLE.matcher(name);
    if (table.matches()) {
      return OLD + table.group(1) + "/" + table.group(2);
    }
    for (Map.Entry<String, String> renamed : RENAMED.entrySet()) {
      if (renamed.getValue().equals(name)) {
        return OLD + renamed.getKey();
      }
    }
    return MOVED.contains(name) ? OLD + name : null;
  }
}
