package dev.kindred.system.kubernetes;

import static dev.kindred.system.kubernetes.Overlay.includes;
import static dev.kindred.system.kubernetes.Overlay.podLabels;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.testing.Records;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who can reach what, worked out from the Ingress, the Services and the NetworkPolicies. */
class NetworkIT {
  private static final List<Integer> PORTS = List.of(5432, 8000, 8080, 9000, 9187);
  private static final JsonNode NO_LABELS = Records.object("");

  /** A pod, in the overlay's own namespace unless it has another namespace's labels. */
  private record Peer(String name, JsonNode labels, Optional<JsonNode> namespace) {}

  @EveryOverlay
  void onlyTheIntendedConnectionsAreAllowed(String name) {
    List<String> expected =
        new ArrayList<>(
            List.of(
                "client > gateway:8080",
                "gateway > fmh-service:8080",
                "gateway > relatedperson-service:8080",
                "monitoring > gateway:9000",
                "monitoring > fmh-service:9000",
                "monitoring > relatedperson-service:9000"));
    if (!name.equals("production-managed")) {
      expected.addAll(
          List.of("fmh-service > database:5432", "relatedperson-service > database:5432"));
    }
    if (name.equals("production")) {
      expected.addAll(
          List.of(
              "database > database:5432",
              "database > database:8000",
              "operator > database:5432",
              "operator > database:8000",
              "monitoring > database:9187"));
    }

    assertThat(connections(Overlay.named(name))).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void withoutThePoliciesAStrangerReachesAService() {
    Overlay open = new Overlay("open", Overlay.named("trial").all("Deployment"));

    assertThat(connections(open)).contains("stranger > fmh-service:8080");
  }

  @EveryOverlay
  void theIngressLeadsToTheGatewaysApiAloneAndTakesTheLargestBody(String name) {
    Overlay overlay = Overlay.named(name);
    ObjectNode ingress = overlay.one("Ingress", "kindred");

    assertThat(overlay.all("Ingress")).containsExactly(ingress);
    assertThat(ingress.findValues("service"))
        .extracting(
            to -> overlay.behind(to.path("name").asText(), to.at("/port/name").asText(), "http"))
        .containsExactly(overlay.deployment(Application.GATEWAY));
    assertThat(ingress.at("/metadata/annotations").properties())
        .filteredOn(annotation -> annotation.getKey().endsWith("body-size"))
        .extracting(annotation -> annotation.getValue().asText())
        .as("no limit, since $import has none")
        .containsOnly("0");
    assertThat(overlay.all("Service"))
        .allMatch(service -> service.at("/spec/type").asText("ClusterIP").equals("ClusterIP"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"production", "production-managed"})
  void productionHasOneHostAndServesItOverTls(String name) {
    Overlay overlay = Overlay.named(name);
    JsonNode ingress = overlay.one("Ingress", "kindred").path("spec");
    String host = ingress.at("/rules/0/host").asText();

    assertThat(ingress.at("/tls/0/hosts/0").asText()).isEqualTo(host);
    assertThat(overlay.environment(overlay.deployment(Application.GATEWAY)))
        .containsEntry("KINDRED_PUBLIC_BASE_URL", "https://" + host + "/fhir");
  }

  private static List<String> connections(Overlay overlay) {
    List<Peer> own = new ArrayList<>();
    for (ObjectNode workload : overlay.all("Deployment", "StatefulSet", "Cluster")) {
      String name = Overlay.nameOf(workload);
      JsonNode labels =
          workload.at("/spec/template").isMissingNode()
              ? Records.object("'cnpg.io/cluster':'" + name + "'")
              : podLabels(workload);
      own.add(new Peer(name.replace("kindred-", ""), labels, Optional.empty()));
    }
    own.add(new Peer("neighbour", NO_LABELS, Optional.empty()));
    List<Peer> callers = new ArrayList<>(own);
    callers.add(outsider("client", NO_LABELS, "'kindred.example/client':'true'"));
    callers.add(outsider("monitoring", NO_LABELS, "'kindred.example/monitoring':'true'"));
    callers.add(outsider("stranger", podLabels(overlay.deployment(Application.GATEWAY)), ""));
    callers.add(
        outsider(
            "operator",
            Records.object("'app.kubernetes.io/name':'cloudnative-pg'"),
            "'kubernetes.io/metadata.name':'cnpg-system'"));

    List<String> allowed = new ArrayList<>();
    for (Peer from : callers) {
      for (Peer to : own) {
        PORTS.stream()
            .filter(port -> allows(overlay, from, to, port))
            .forEach(port -> allowed.add(from.name() + " > " + to.name() + ":" + port));
      }
    }
    return allowed;
  }

  private static Peer outsider(String name, JsonNode labels, String namespaceLabels) {
    return new Peer(name, labels, Optional.of(Records.object(namespaceLabels)));
  }

  private static boolean allows(Overlay overlay, Peer from, Peer to, int port) {
    List<JsonNode> policies =
        overlay.all("NetworkPolicy").stream()
            .map(policy -> policy.path("spec"))
            .filter(policy -> selects(policy.path("podSelector"), to.labels()))
            .toList();
    policies.forEach(
        policy -> assertThat(policy.path("policyTypes").toString()).isEqualTo("[\"Ingress\"]"));
    return policies.isEmpty()
        || policies.stream()
            .flatMap(policy -> policy.path("ingress").valueStream())
            .filter(
                rule -> emptyOrAny(rule.path("ports"), each -> each.path("port").asInt() == port))
            .anyMatch(rule -> emptyOrAny(rule.path("from"), source -> matches(source, from)));
  }

  private static boolean emptyOrAny(JsonNode list, Predicate<JsonNode> condition) {
    return list.isEmpty() || list.valueStream().anyMatch(condition);
  }

  private static boolean matches(JsonNode source, Peer peer) {
    boolean namespace =
        source.has("namespaceSelector")
            ? selects(source.path("namespaceSelector"), peer.namespace().orElse(NO_LABELS))
            : peer.namespace().isEmpty();
    return source.has("ipBlock")
        || (namespace && selects(source.path("podSelector"), peer.labels()));
  }

  private static boolean selects(JsonNode selector, JsonNode labels) {
    assertThat(selector.has("matchExpressions")).as("only matchLabels is worked out").isFalse();
    return includes(labels, selector.path("matchLabels"));
  }
}
