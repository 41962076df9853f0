package dev.kindred.system.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Has a release write the files that {@link UpgradeIT} reads; see this module's README. */
@EnabledIfSystemProperty(
    named = "kindred.release",
    matches = ".+",
    disabledReason = "runs once for each release")
class RecordReleaseIT {
  private final List<ObjectNode> requests = new ArrayList<>();
  private final List<ObjectNode> exchanges = new ArrayList<>();

  @Test
  void record() throws IOException, SQLException {
    ReleasedDatabase release = new ReleasedDatabase(System.getProperty("kindred.release"));
    try (Stack stack = Stack.start("release", 1, ReleasedDatabase.SETTINGS)) {
      FhirClient fhir = stack.fhir();
      writeFamily(fhir);
      Device device = new Device(fhir, "Patient/ann/$changes?");
      device.sync();
      changeFamily(fhir);
      planReads(fhir, device.cursor());
      requests.forEach(request -> exchanges.add(ReleasedDatabase.exchange(fhir, request)));
      define(stack);
      assertThat(exchanges).allMatch(exchange -> exchange.path("status").asInt() < 500);

      Files.createDirectories(release.dump().getParent());
      Files.write(release.exchangesFile(), exchanges.stream().map(Json::text).toList());
      Files.writeString(release.dump(), dump(stack, release));
    }
  }

  private void writeFamily(FhirClient fhir) {
    put(fhir, Records.of("Patient", "", "'id':'ann','name':[{'text':'Ann Fictional'}]"));
    put(fhir, relative("mother", "MTH", "'name':'Zoë','date':'2024-02-06T20:00:00-08:00'"));
    put(
        fhir,
        relative("father", "FTH", "'extension':[{'url':'urn:example:x','valueDecimal':1.50}]"));
    put(fhir, relative("deleted", "BRO"));
    put(fhir, relative("moved", "SIS"));
    put(fhir, Records.relatedPerson("Patient/ann", "'id':'guardian'"));
    put(fhir, Records.of("List", "Patient/ann", "'id':'list'"));
    put(fhir.at(Release.R4), relative("r4", "MGRMTH", "'reasonCode':[{'text':'Screening'}]"));
    put(fhir, Records.of("Patient", "", "'id':'bea','gender':'female'"));
    put(fhir, Records.relatedPerson("Patient/bea", "'id':'beas-mother'"));
    put(
        fhir.asPatient("Patient/ann"),
        Records.of(
            "Patient",
            "",
            "'id':'ann','name':[{'text':'Ann Fictional'}]",
            "'link':[{'other':{'reference':'Patient/bea'},'type':'seealso'}]"));
    fhir.send("POST", "$import", Json.text(UpgradeIT.imported(3)).getBytes(UTF_8)).expect(200);
  }

  private void changeFamily(FhirClient fhir) {
    ObjectNode mother = fhir.get("FamilyMemberHistory/mother").json();
    put(fhir, Records.with(mother, "'condition':[{'code':{'text':'Breast cancer'}}]"));
    fhir.delete("FamilyMemberHistory/deleted").expect(204);
    put(fhir, Records.history("Patient/bea", "'id':'moved'"));

    ObjectNode erased = request("PUT", "FamilyMemberHistory/erased").put("key", "erased");
    exchanges.add(
        Json.object()
            .set(
                "erased",
                ReleasedDatabase.exchange(fhir, erased.set("body", relative("erased", "SON")))
                    .path("reply")));
    fhir.send("POST", "FamilyMemberHistory/erased/$erase", new byte[0]).expect(200);

    ObjectNode transaction = Json.resource("Bundle").put("type", "transaction");
    transaction
        .putArray("entry")
        .add(Bundles.post(Bundles.newUrn(), Records.relatedPerson("Patient/ann")))
        .add(Bundles.post(Bundles.newUrn(), Records.history("Patient/bea")));
    request("POST", "").put("key", "transaction").set("body", transaction);
    request("POST", "List").put("key", "create").set("body", Records.of("List", "Patient/ann"));
    // Once now, so that the recorded replies are replays.
    requests.forEach(request -> ReleasedDatabase.exchange(fhir, request));
  }

  private void planReads(FhirClient fhir, String cursor) {
    for (String id : List.of("mother", "father", "deleted", "moved", "r4", "erased", "imported")) {
      request("GET", "FamilyMemberHistory/" + id);
      request("GET", "FamilyMemberHistory/" + id + "/_history");
    }
    List.of(
            "/fhir/r4/FamilyMemberHistory/r4",
            "/fhir/stu3/FamilyMemberHistory/mother",
            "Patient/ann/_history/1",
            "Patient/ann/$family-tree",
            "Patient/ann/$changes?cursor=" + cursor,
            "?patient=ann",
            "FamilyMemberHistory?relationship=MTH",
            "AuditEvent?patient=ann&action=C,U,D")
        .forEach(target -> request("GET", target));
    for (String paged :
        List.of(
            "?patient=ann&_count=2",
            "FamilyMemberHistory?_sort=date&_count=1",
            "_history?_count=3")) {
      String next = fhir.get(paged).expect(200).link("next").orElseThrow();
      request("GET", next.replace(Stacks.PUBLIC_BASE, "/fhir"));
    }
  }

  /** Last, since 0f8220d cannot search across its services once a definition is stored. */
  private void define(Stack stack) {
    FhirClient fhir = stack.fhir();
    ObjectNode profile =
        Profiles.needingIdentifier("RelatedPerson")
            .put("id", "known")
            .put("url", UpgradeIT.PROFILE);
    ObjectNode parameter =
        Records.object(
            "'resourceType':'SearchParameter','id':'called','status':'active','code':'called','type':'string',"
                + "'base':['FamilyMemberHistory','Patient'],'expression':'FamilyMemberHistory.name | Patient.name'");
    FhirClient holder = new FhirClient(stack.replicas(Application.FMH_SERVICE).get(0).url());
    for (ObjectNode definition : List.of(profile, parameter)) {
      fhir.put(definition);
      ObjectNode read = Json.object().put("method", "GET").put("target", Records.path(definition));
      exchanges.add(ReleasedDatabase.exchange(holder, read));
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> holder.get("FamilyMemberHistory?called=zoe").status() == 200);
  }

  private static String dump(Stack stack, ReleasedDatabase release) throws SQLException {
    DatabaseAddress database = stack.postgres().address();
    StringBuilder sql =
        new StringBuilder("-- A fictional database, as %s wrote it.\n".formatted(release.commit()));
    Tools.run(
            List.of(
                "env",
                "PGPASSWORD=" + database.password(),
                stack.postgres().binaries().resolve("pg_dump").toString(),
                "--inserts",
                "--no-owner",
                "--username=" + database.user(),
                database.url()))
        .expectSuccess()
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("--") && !line.startsWith("\\"))
        .forEach(line -> sql.append(line).append('\n'));
    sql.append("-- As if it were the same database still, and its kept replies had not expired.\n");
    for (String schema : List.of("fmh", "relatedperson")) {
      String salt = ReleasedDatabase.saltOf(schema);
      try (Connection connection = stack.connect();
          ResultSet row = connection.createStatement().executeQuery("select " + salt)) {
        row.next();
        sql.append(
            "update %s.sync_mark set token = token # %d # %s;\n"
                .formatted(schema, row.getLong(1), salt));
      }
      sql.append("update %s.kept_reply set expires = now() + '1 day';\n".formatted(schema));
    }
    return sql.toString();
  }

  private ObjectNode request(String method, String target) {
    ObjectNode request = Json.object().put("method", method).put("target", target);
    requests.add(request);
    return request;
  }

  private static ObjectNode relative(String id, String role, String... properties) {
    return Records.with(
        Records.history("Patient/ann", "'id':'" + id + "','relationship':" + Records.role(role)),
        properties);
  }

  private static void put(FhirClient fhir, ObjectNode record) {
    assertThat(fhir.put(record).status()).as("%s", record).isBetween(200, 201);
  }
}
