package dev.kindred.benchmarks.workload;

import dev.kindred.benchmarks.harness.Connection;
import java.io.IOException;
import java.util.List;

/** The kinds of work, with what a right reply has. All reads come before the first write. */
public enum Scenario {
  READ("read by id", 200, Scenario.ID, "\"FamilyMemberHistory\""),
  PATIENT("search by patient", 200, Scenario.OF_PATIENT, Scenario.ENTRY),
  NO_STORE("search by patient, `no-store`", 200, Scenario.OF_PATIENT, Scenario.ENTRY),
  RELATIONSHIP("search by patient and relationship", 200, Scenario.OF_PATIENT, Scenario.ENTRY),
  ENCOUNTER("search by encounter", 200, Scenario.OF_PATIENT, Scenario.ENTRY),
  PEDIGREE("`$pedigree` as SVG", 200, "", "FamilyMemberHistory/"),
  UPDATE("update", 200, Scenario.ID, "Asked again"),
  CREATE("create", 201, Scenario.OF_PATIENT, Scenario.FIRST_VERSION),
  TRANSACTION("transaction of 20 creates", 200, "", "201 Created"),
  PROFILE("create under a profile", 201, Scenario.OF_PATIENT, Scenario.FIRST_VERSION);

  // Lua looks for a text by its first letter, and long replies have few of this one.
  private static final String ENTRY = "Url\":";
  private static final String OF_PATIENT = "\"reference\":\"Patient/fam";
  private static final String ID = "\"id\":\"";
  private static final String FIRST_VERSION = "versionId\":\"1\"";

  private final String label;
  private final int status;
  private final String keyPrefix;
  private final String mark;

  Scenario(String label, int status, String keyPrefix, String mark) {
    this.label = label;
    this.status = status;
    this.keyPrefix = keyPrefix;
    this.mark = mark;
  }

  public String label() {
    return label;
  }

  public List<String> headers() {
    String json = "Accept: application/fhir+json";
    return switch (this) {
      case PEDIGREE -> List.of();
      case NO_STORE -> List.of(json, "Cache-Control: no-store");
      case TRANSACTION -> List.of(json, "Prefer: return=minimal");
      default -> List.of(json);
    };
  }

  /** The check, as requests.lua takes it. */
  List<String> check() {
    return List.of(Integer.toString(status), keyPrefix, mark);
  }

  /** Sends the request, and fails unless the reply is right. */
  public String exchange(Connection connection, ScenarioRequest request) throws IOException {
    String reply =
        connection.expect(status, request.method(), request.path(), request.body()).text();
    int marks = 0;
    for (int at = reply.indexOf(mark); at >= 0; at = reply.indexOf(mark, at + 1)) {
      marks++;
    }
    if (marks != request.marks() || !reply.contains(keyPrefix + request.key() + '"')) {
      throw new IOException(
          "%s %s got a wrong reply: %.2000s".formatted(request.method(), request.path(), reply));
    }
    return reply;
  }
}
