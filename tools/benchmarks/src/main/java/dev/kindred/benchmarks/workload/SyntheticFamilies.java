package dev.kindred.benchmarks.workload;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Fictional families: a Patient each, and 8 to 20 relatives as FamilyMemberHistory. Any record can
 * be made alone, and is the same on every run and in a population of any size.
 */
public final class SyntheticFamilies {
  public static final int MIN_RELATIVES = 8;
  public static final String ROLES = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

  /** Every hundredth family has this many relatives, for drawing. */
  static final int LARGE = 30;

  static final int LARGE_EVERY = 100;

  private static final long SEED = 20_240_317;
  private static final String ENCOUNTER =
      "https://smart-bear.eu/fhir/StructureDefinition/FamilyMemberHistoryEncounter";

  /** The generation counts back from the patient's. */
  private record Role(String code, String display, String sex, int generation) {}

  private record Condition(String code, String text) {}

  /** The conditions are SNOMED CT's, the commonest first. */
  private record Vocabulary(List<Role> ancestors, List<Role> others, List<Condition> conditions) {}

  private static final Vocabulary WORDS = vocabulary();

  private final int records;
  private final int count;

  /** Exactly this many records, Patients included: the last family takes up the remainder. */
  public SyntheticFamilies(int records) {
    this.records = records;
    int families = 0;
    for (int left = records; left > usualRelatives(families); families++) {
      left -= usualRelatives(families) + 1;
    }
    count = families;
  }

  private static Vocabulary vocabulary() {
    try {
      return new ObjectMapper()
          .readValue(ScenarioRequests.resource("vocabulary.json"), Vocabulary.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int records() {
    return records;
  }

  public int count() {
    return count;
  }

  /** Reads and searches go to the families below this one, and writes to the last tenth. */
  public int firstWritten() {
    return count - count / 10;
  }

  public int relatives(int family) {
    if (family < count - 1) {
      return usualRelatives(family);
    }
    return records
        - count
        - IntStream.range(0, family).map(SyntheticFamilies::usualRelatives).sum();
  }

  private static int usualRelatives(int family) {
    SplittableRandom random = random(family, -1);
    return family % LARGE_EVERY == 0
        ? LARGE
        : MIN_RELATIVES + random.nextInt(7) + random.nextInt(7);
  }

  /** The JSON of each of the family's records, by its relative URL. */
  public Map<String, String> recordsOf(int family) {
    Map<String, String> all = new LinkedHashMap<>();
    all.put("Patient/" + patientId(family), patient(family));
    for (int i = 0, end = relatives(family); i < end; i++) {
      all.put("FamilyMemberHistory/" + id(family, i), relative(family, i, idMember(family, i)));
    }
    return all;
  }

  public static String patientId(int family) {
    return "fam" + family;
  }

  public static String id(int family, int relative) {
    return patientId(family) + "-" + relative;
  }

  static String idMember(int family, int relative) {
    return "\"id\":\"" + id(family, relative) + "\",";
  }

  static String encounter(int family) {
    return "Encounter/visit" + family;
  }

  private static String patient(int family) {
    return """
        {"resourceType":"Patient","id":"%s","name":[{"family":"Fictional","given":["Number %s"]}],\
        "gender":"%s","birthDate":"%s-06-15"}"""
        .formatted(patientId(family), family, family % 2 == 0 ? "female" : "male", born(family));
  }

  private static int born(int family) {
    return random(family, -2).nextInt(1950, 1985);
  }

  /** The members, each followed by a comma, go in after resourceType. */
  public static String relative(int family, int relative, String members) {
    SplittableRandom random = random(family, relative);
    Role role =
        relative < WORDS.ancestors().size()
            ? WORDS.ancestors().get(relative)
            : WORDS.others().get(random.nextInt(WORDS.others().size()));
    int born = born(family) - 28 * role.generation() + random.nextInt(-4, 5);
    int lifespan = random.nextInt(55, 98);
    int age = Math.min(lifespan, 2023 - born);
    return """
        {"resourceType":"FamilyMemberHistory",%s"extension":[{"url":"%s","valueReference":{"reference":"%s"}}],\
        "status":"completed","patient":{"reference":"Patient/%s"},"date":"2024-%s","name":"Fictional %s",\
        "relationship":{"coding":[{"system":"%s","code":"%s","display":"%s"}]},\
        "sex":{"coding":[{"system":"http://hl7.org/fhir/administrative-gender","code":"%s"}]},\
        "bornDate":"%s"%s%s}"""
        .formatted(
            members,
            ENCOUNTER,
            encounter(family),
            patientId(family),
            "0" + (1 + family % 9) + "-" + (10 + family % 19),
            relative + 1,
            ROLES,
            role.code(),
            role.display(),
            role.sex(),
            born,
            age == lifespan ? ",\"deceasedAge\":" + years(age) : "",
            conditions(random, age));
  }

  /** One on average, and the first of the list about eleven times as often as the last. */
  private static String conditions(SplittableRandom random, int age) {
    Set<Integer> ranks = new TreeSet<>();
    for (int i = random.nextInt(3); i > 0; i--) {
      ranks.add((int) Math.pow(WORDS.conditions().size() + 1, random.nextDouble()) - 1);
    }
    StringJoiner conditions = new StringJoiner(",", ",\"condition\":[", "]").setEmptyValue("");
    for (int rank : ranks) {
      conditions.add(
          """
          {"code":{"coding":[{"system":"http://snomed.info/sct","code":"%s"}],"text":"%s"},"onsetAge":%s}"""
              .formatted(
                  WORDS.conditions().get(rank).code(),
                  WORDS.conditions().get(rank).text(),
                  years(random.nextInt(age / 2, age + 1))));
    }
    return conditions.toString();
  }

  private static String years(int age) {
    return "{\"value\":" + age + ",\"system\":\"http://unitsofmeasure.org\",\"code\":\"a\"}";
  }

  private static SplittableRandom random(int family, int part) {
    return new SplittableRandom(SEED + family * 1000L + part);
  }
}
