package dev.kindred.system.operations;

import static dev.kindred.system.operations.Replicated.assertUnavailable;
import static dev.kindred.system.operations.Replicated.patiently;
import static dev.kindred.testing.CustomParameters.extension;
import static dev.kindred.testing.CustomParameters.onExtension;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Clients;
import dev.kindred.testing.CustomParameters;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Custom search parameters and reindexing, across replicas and crashes. */
class ReindexIT {
  private static final String PERSON = "RelatedPerson";

  private final Replicated site = Replicated.get();
  private final FhirClient fhir = site.listing();
  private final CustomParameters parameters = new CustomParameters(fhir);
  private final String code = Records.newId();
  private final String patient = Records.newPatient();
  private final String blue = extension(code, "'valueCode':'blue'");

  @AfterEach
  void settle() {
    site.settle();
    parameters.close();
  }

  private String create(FhirClient client, String type) {
    return Records.id(client.create(Records.of(type, patient, blue)));
  }

  @Test
  void aParameterTakesEffectOnEveryReplicaAtOnce() {
    Map<Application, String> types =
        Map.of(Application.FMH_SERVICE, "List", Application.RELATEDPERSON_SERVICE, PERSON);
    List<String> all = new ArrayList<>(List.of(create(fhir, "List"), create(fhir, PERSON)));

    parameters.add(onExtension(code, "token", "List", PERSON));

    types.forEach(
        (service, type) -> {
          List<FhirClient> replicas =
              site.stack.replicas(service).stream()
                  .map(each -> new FhirClient(each.url()))
                  .toList();
          replicas.forEach(replica -> all.add(create(replica, type)));
          replicas.forEach(
              replica -> assertThat(replica.find(type + "?" + code + "=blue")).hasSize(3));
        });
    assertThat(site.relayed().find("?" + code + "=blue")).containsExactlyInAnyOrderElementsOf(all);
  }

  @Test
  void aJobThatIsHeldUpGivesNoPartialResultAndSurvivesAKill() throws SQLException {
    List<String> all = new ArrayList<>();
    List<ObjectNode> entries =
        Stream.generate(() -> Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient, blue)))
            .limit(600)
            .toList();
    Bundles.send(fhir, "transaction", entries)
        .expect(200)
        .entries()
        .forEach(
            entry ->
                all.add(
                    entry
                        .at("/response/location")
                        .asText()
                        .replaceAll(".*RelatedPerson/|/_history.*", "")));
    String held = create(fhir, PERSON);
    all.addAll(List.of(held, create(fhir, PERSON)));
    String link = code + "-link";
    String counters =
        "select sum(seq) || ' ' || sum(version) || ' ' || max(updated) from relatedperson.resource where id = any(?)";
    String[] old = all.toArray(String[]::new);
    String before = text(counters, old);

    try (Connection write = site.stack.connect();
        PreparedStatement lock =
            write.prepareStatement("select from relatedperson.resource where id = ? for update")) {
      write.setAutoCommit(false);
      lock.setString(1, held);
      lock.execute();
      assertThat(
              parameters
                  .put(onExtension(code, "token", PERSON, "List"))
                  .expect(201)
                  .header("Kindred-Index"))
          .startsWith("indexing; percent=");
      parameters.put(CustomParameters.of(link, "reference", "patient", PERSON)).expect(201);
      String position =
          "select (done_pk = pk - 1)::text from relatedperson.reindex join relatedperson.resource using (type) where id = any(?)";
      patiently().until(() -> text(position, held).equals("true"));

      String search = code + "=blue";
      for (String query :
          List.of(
              PERSON + "?" + search,
              PERSON + "?_sort=" + code,
              "?" + search,
              "Patient?link:RelatedPerson." + search,
              PERSON + "?_id=" + held + "&_include=RelatedPerson:" + link)) {
        assertUnavailable(fhir.get(query, "Prefer", "handling=lenient"), code, "% are done");
      }
      assertUnavailable(fhir.delete(PERSON + "?" + search), code);
      assertThat(fhir.get("SearchParameter/" + code + "/$status").text())
          .contains("indexing", "examined");
      patiently().untilAsserted(() -> fhir.get("List?" + search).expect(200));
      all.add(create(fhir, PERSON));

      site.stack.replicas(Application.RELATEDPERSON_SERVICE).forEach(ApplicationProcess::kill);
      write.rollback();
      assertThat(text(position, held)).isEqualTo("true");
    }
    site.settle();

    parameters.awaitReady("SearchParameter/" + code);
    assertThat(fhir.find(PERSON + "?_count=1000&" + code + "=blue"))
        .containsExactlyInAnyOrderElementsOf(all);
    assertThat(text(counters, old)).isEqualTo(before);
  }

  @Test
  void writesThatRaceWithAChangeAreAllFound() throws Exception {
    List<List<String>> written =
        Clients.together(
            5,
            client -> {
              List<String> ids = new ArrayList<>();
              for (int i = 0; i < 40; i++) {
                if (client == 0 && i == 10) {
                  parameters.add(onExtension(code, "token", PERSON));
                }
                ids.add(create(fhir, PERSON));
              }
              return ids;
            });

    assertThat(fhir.find(PERSON + "?_count=1000&" + code + "=blue"))
        .containsExactlyInAnyOrderElementsOf(written.stream().flatMap(List::stream).toList());
  }

  @Test
  void aServiceThatWasDownCatchesUpAndNeverAnswersWrongly() {
    String id = create(fhir, PERSON);
    fhir.create(Records.relatedPerson(patient));
    String search = "?patient=" + patient + "&" + code + "=blue";
    site.stack.replicas(Application.RELATEDPERSON_SERVICE).forEach(ApplicationProcess::kill);

    assertThat(
            parameters.put(onExtension(code, "token", PERSON)).expect(201).header("Kindred-Index"))
        .isEqualTo("waiting");
    assertUnavailable(fhir.get(search, "Prefer", "handling=lenient"));
    site.stack.replicas(Application.RELATEDPERSON_SERVICE).forEach(ApplicationProcess::relaunch);

    Reply first =
        patiently()
            .until(
                () -> fhir.get(PERSON + search, "Prefer", "handling=lenient"),
                reply -> reply.status() != 503);
    assertThat(first.expect(200).ids()).containsExactly(id);
  }

  @Test
  void aCopyThatIsAheadOfARestoredSourceIsReplaced() throws SQLException {
    String id = create(fhir, PERSON);
    parameters.add(onExtension(code, "token", PERSON));
    String orphan = "SearchParameter/" + code + "-lost";

    // What the copy holds when the source's database has gone back to before a change.
    text(
        "with raised as (update relatedperson.catalog set revision = revision + 1 returning revision)"
            + " insert into relatedperson.definition select unnest(?), 'SearchParameter', revision, 1, now(), 'R5', null, null from raised returning reference",
        orphan);

    patiently()
        .until(
            () ->
                text(
                        "select reference from relatedperson.definition where reference = any(?)",
                        orphan)
                    .isEmpty());
    parameters.awaitReady("SearchParameter/" + code);
    assertThat(fhir.find(PERSON + "?" + code + "=blue")).containsExactly(id);
  }

  @Test
  void recordsMoveToTheirNewPatientWhenTheBasesChange() throws SQLException {
    String base = "https://" + code + ".example/fhir";
    String absolute = base + "/" + patient;
    ObjectNode kept = fhir.create(Records.relatedPerson(absolute));
    ObjectNode current = fhir.put(kept).expect(200).json();
    String gone = Records.id(fhir.create(Records.relatedPerson(absolute)));
    fhir.delete(PERSON + "/" + gone).expect(204);
    String keys =
        "select string_agg(distinct patient, ' ') || ' ' || count(*) from relatedperson.resource_version where id = any(?)";
    assertThat(fhir.find(PERSON + "?patient=" + patient)).isEmpty();

    Map<String, String> settings = site.serviceSettings("kindred");
    settings.put("KINDRED_PATIENT_BASES", base);
    ApplicationProcess replica = site.stack.add(Application.RELATEDPERSON_SERVICE, settings);
    try {
      replica.awaitReady();
      Reply first =
          patiently()
              .until(
                  () -> fhir.get(PERSON + "?patient=" + patient), reply -> reply.status() != 503);
      assertThat(first.expect(200).ids()).containsExactly(Records.id(kept));
      patiently().until(() -> text(keys, Records.id(kept), gone).equals(patient + " 4"));
      assertThat(fhir.get(Records.path(kept)).json()).isEqualTo(current);
      assertThat(
              text(
                  "select string_agg(patient, ' ') from relatedperson.departure where id = any(?)",
                  Records.id(kept)))
          .isEqualTo(absolute);
      assertThat(text("select seq::text from relatedperson.family where patient = any(?)", patient))
          .isEqualTo("2");
    } finally {
      site.stack.remove(replica);
      site.stack.replicas(Application.RELATEDPERSON_SERVICE).get(0).kill();
      site.settle();
    }

    patiently().until(() -> text(keys, Records.id(kept), gone).equals(absolute + " 4"));
    patiently()
        .untilAsserted(() -> assertThat(fhir.find(PERSON + "?patient=" + patient)).isEmpty());
  }

  private String text(String sql, String... values) throws SQLException {
    try (Connection database = site.stack.connect();
        PreparedStatement statement = database.prepareStatement(sql)) {
      statement.setArray(1, database.createArrayOf("text", values));
      try (ResultSet row = statement.executeQuery()) {
        return row.next() ? String.valueOf(row.getString(1)) : "";
      }
    }
  }
}
