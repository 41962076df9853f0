package dev.kindred.benchmarks.workload;

import static dev.kindred.benchmarks.workload.SyntheticFamilies.LARGE;
import static dev.kindred.benchmarks.workload.SyntheticFamilies.LARGE_EVERY;
import static dev.kindred.benchmarks.workload.SyntheticFamilies.relative;

import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.launcher.Resources;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The seeded requests of each row. A load goes through them in a circle. */
public final class ScenarioRequests {
  private static final String HISTORY = "/fhir/FamilyMemberHistory";
  private static final String PROFILE =
      "https://kindred.example/fhir/StructureDefinition/benchmark-history";
  private static final String CLAIM = "\"meta\":{\"profile\":[\"" + PROFILE + "\"]},";
  private static final int READS = 50_000;
  private static final int WRITES = 4000;
  private static final int ENTRIES = 20;

  private ScenarioRequests() {}

  public static List<ScenarioRequest> of(Scenario row, SyntheticFamilies families) {
    SplittableRandom random = new SplittableRandom(1);
    IntStream read = random.split().ints(READS, 0, families.firstWritten());
    IntStream written = random.split().ints(WRITES, families.firstWritten(), families.count());
    Stream<ScenarioRequest> requests =
        switch (row) {
          case READ ->
              read.mapToObj(family -> read(family, random.nextInt(families.relatives(family))));
          case PATIENT, NO_STORE -> read.mapToObj(family -> byPatient(families, family));
          case RELATIONSHIP -> read.mapToObj(family -> byParent(family, random.nextBoolean()));
          case ENCOUNTER -> read.mapToObj(family -> byEncounter(families, family));
          case PEDIGREE ->
              read.limit(WRITES).mapToObj(family -> pedigree(family - family % LARGE_EVERY));
          case CREATE -> written.mapToObj(family -> create(family, random.nextInt(LARGE), ""));
          case PROFILE -> written.mapToObj(family -> create(family, random.nextInt(LARGE), CLAIM));
          case TRANSACTION ->
              written.limit(WRITES / ENTRIES).mapToObj(ScenarioRequests::transaction);
          case UPDATE -> updates(families);
        };
    return requests.toList();
  }

  public static ScenarioRequest read(int family, int relative) {
    String id = SyntheticFamilies.id(family, relative);
    return new ScenarioRequest("GET", HISTORY + "/" + id, "", id, 1);
  }

  public static ScenarioRequest byPatient(SyntheticFamilies families, int family) {
    return search(ofPatient(family), family, families.relatives(family));
  }

  private static ScenarioRequest byParent(int family, boolean mother) {
    String role = SyntheticFamilies.ROLES + "%7C" + (mother ? "MTH" : "FTH");
    return search(ofPatient(family) + "&relationship=" + role, family, 1);
  }

  private static ScenarioRequest byEncounter(SyntheticFamilies families, int family) {
    return search(
        "encounter=" + SyntheticFamilies.encounter(family), family, families.relatives(family));
  }

  public static ScenarioRequest create(int family, int relative, String members) {
    return new ScenarioRequest(
        "POST", HISTORY, relative(family, relative, members), "" + family, 1);
  }

  private static String ofPatient(int family) {
    return "patient=Patient/" + SyntheticFamilies.patientId(family);
  }

  private static ScenarioRequest search(String query, int family, int matches) {
    return new ScenarioRequest(
        "GET", HISTORY + "?" + query + "&_count=50", "", "" + family, matches);
  }

  private static ScenarioRequest pedigree(int family) {
    return new ScenarioRequest(
        "GET",
        "/fhir/Patient/" + SyntheticFamilies.patientId(family) + "/$pedigree?format=svg",
        "",
        "",
        LARGE);
  }

  /**
   * No record comes twice in the circle, since the peer refuses two updates at once; and each
   * sending differs, since it skips an update that changes nothing.
   */
  private static Stream<ScenarioRequest> updates(SyntheticFamilies families) {
    int written = families.count() - families.firstWritten();
    return IntStream.range(0, Math.min(WRITES, written * SyntheticFamilies.MIN_RELATIVES))
        .mapToObj(i -> update(families.firstWritten() + i % written, i / written));
  }

  private static ScenarioRequest update(int family, int relative) {
    String id = SyntheticFamilies.id(family, relative);
    String note = "\"note\":[{\"text\":\"Asked again, " + ScenarioRequest.SERIAL + "\"}],";
    String body = relative(family, relative, SyntheticFamilies.idMember(family, relative) + note);
    return new ScenarioRequest("PUT", HISTORY + "/" + id, body, id, 1);
  }

  private static ScenarioRequest transaction(int family) {
    Stream<String> entries =
        IntStream.range(0, ENTRIES)
            .mapToObj(i -> entry("POST", "FamilyMemberHistory", relative(family, i, "")));
    return new ScenarioRequest("POST", "/fhir", transaction(entries), "", ENTRIES);
  }

  public static String transaction(Stream<String> entries) {
    return entries.collect(
        Collectors.joining(
            ",", "{\"resourceType\":\"Bundle\",\"type\":\"transaction\",\"entry\":[", "]}"));
  }

  public static String entry(String method, String url, String resource) {
    return "{\"resource\":%s,\"request\":{\"method\":\"%s\",\"url\":\"%s\"}}"
        .formatted(resource, method, url);
  }

  public static void addEncounterParameter(Connection connection) throws IOException {
    connection.expect(201, "PUT", "/fhir/SearchParameter/encounter", resource("encounter.json"));
  }

  public static void addProfile(Connection connection) throws IOException {
    connection.expect(
        201, "PUT", "/fhir/StructureDefinition/benchmark-history", resource("profile.json"));
  }

  /** Fails unless the server refuses a record that breaks only the profile. */
  public static void requireProfileEnforced(Connection connection, SyntheticFamilies families)
      throws IOException {
    String record = relative(families.firstWritten(), 0, CLAIM);
    connection.expect(201, "POST", HISTORY, record);
    connection.expect(422, "POST", HISTORY, record.replaceFirst("\"date\":\"[^\"]*\",", ""));
  }

  static String resource(String name) {
    return Resources.text(ScenarioRequests.class, name);
  }
}
