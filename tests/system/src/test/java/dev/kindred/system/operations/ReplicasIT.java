package dev.kindred.system.operations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replicas start together, stand in for each other, and lose nothing when they stop or die. */
class ReplicasIT {
  private final Replicated site = Replicated.get();

  @AfterEach
  void settle() {
    site.settle();
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmh", "relatedperson"})
  void replicasThatStartedTogetherAppliedEachMigrationOnce(String schema) throws SQLException {
    String sql =
        "select count(*), count(distinct version), bool_and(success) from %s.flyway_schema_history where version is not null"
            .formatted(schema);
    try (Connection database = site.stack.connect();
        ResultSet row = database.createStatement().executeQuery(sql)) {
      row.next();
      assertThat(row.getInt(1)).isPositive().isEqualTo(row.getInt(2));
      assertThat(row.getBoolean(3)).isTrue();
    }
  }

  @Test
  void aRollingRestartFailsNoRequest() throws Exception {
    WriteLoad load = new WriteLoad(site);
    try (load) {
      for (int replica = 0; replica < 2; replica++) {
        load.awaitMore(40);
        int index = replica;
        // The three applications roll at the same time, as after one "kubectl apply".
        Clients.together(
            Application.values().length,
            application -> {
              ApplicationProcess process =
                  site.stack.replicas(List.of(Application.values()).get(application)).get(index);
              process.restart();
              return process;
            });
        site.settle();
      }
      load.awaitMore(40);
    }

    assertThat(load.unanswered()).isEmpty();
    assertThat(load.refused()).isEmpty();
    load.assertAllIsWhole();
  }

  @Test
  void killsLoseNoAcknowledgedWriteAndLeaveNoHalfOfOne() throws SQLException {
    Random random = new Random(Long.getLong("kindred.seed", 1));
    List<Runnable> kills = new ArrayList<>();
    for (Application application : Application.values()) {
      kills.add(site.stack.replicas(application).get(random.nextInt(2))::kill);
      kills.add(
          () -> {
            site.stack.postgres().kill();
            site.stack.postgres().restart();
          });
    }
    Collections.shuffle(kills, random);

    WriteLoad load = new WriteLoad(site);
    try (load) {
      for (Runnable kill : kills) {
        load.awaitMore(20 + random.nextInt(60));
        kill.run();
      }
      site.settle();
      load.awaitMore(40);
    }

    assertThat(load.refused()).isNotEmpty().allSatisfy(Replicated::assertUnavailable);
    load.assertAllIsWhole();
  }

  @Test
  void aPagingLinkFromOneReplicaWorksOnTheOther() {
    String patient = Records.newPatient();
    List<String> histories = new ArrayList<>();
    List<String> all = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      histories.add(Records.id(site.listing().create(Records.history(patient))));
      all.add(Records.id(site.listing().create(Records.relatedPerson(patient))));
    }
    all.addAll(histories);

    assertThat(
            pageAlternately(
                Application.FMH_SERVICE, "FamilyMemberHistory?_count=2&patient=" + patient))
        .isEqualTo(histories);
    assertThat(pageAlternately(Application.GATEWAY, "?_count=3&patient=" + patient))
        .containsExactlyInAnyOrderElementsOf(all);
  }

  private List<String> pageAlternately(Application application, String search) {
    List<String> ids = new ArrayList<>();
    Optional<String> target = Optional.of(search);
    for (int turn = 0; target.isPresent() && turn < 10; turn++) {
      String origin = site.stack.replicas(application).get(turn % 2).url();
      Reply page = new FhirClient(origin).get(target.get()).expect(200);
      ids.addAll(page.ids());
      target = page.link("next").map(link -> link.substring(origin.length()));
    }
    return ids;
  }

  @ParameterizedTest
  @ValueSource(strings = {"Patient", "FamilyMemberHistory"})
  void equalConditionalCreatesOverTwoReplicasMakeOneRecord(String type) throws Exception {
    for (int round = 0; round < 5; round++) {
      String value = Records.newId();
      ObjectNode resource = Records.with(Records.minimal(type), Records.identifier(value));
      List<Reply> replies =
          Clients.together(
              32,
              client -> {
                // Straight to the services, so that both replicas surely take part.
                Application service =
                    type.equals("Patient")
                        ? Application.RELATEDPERSON_SERVICE
                        : Application.FMH_SERVICE;
                FhirClient replica =
                    new FhirClient(site.stack.replicas(service).get(client % 2).url());
                return replica.post(
                    resource,
                    "If-None-Exist",
                    client % 4 < 2
                        ? "identifier=" + value + ",other"
                        : "identifier=other," + value);
              });

      assertThat(replies).extracting(Reply::status).containsOnly(200, 201).containsOnlyOnce(201);
      assertThat(site.listing().find(type + "?identifier=" + value)).hasSize(1);
    }
  }
}
