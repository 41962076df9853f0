package dev.kindred.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Tools;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real API server admits every overlay and its pods, and refuses them when they are spoilt. */
class AdmissionIT {
  @TempDir static Path folder;
  private static ControlPlane cluster;

  @BeforeAll
  static void start() throws Exception {
    Tools.require("etcd", "kube-apiserver", "kubectl", "kustomize");
    cluster = new ControlPlane(folder);
    cluster.start();
  }

  @AfterAll
  static void stop() {
    if (cluster != null) {
      cluster.close();
    }
  }

  @EveryOverlay
  void everyObjectIsAdmitted(String name) {
    // CloudNativePG's Cluster needs the operator's definition of it.
    List<ObjectNode> builtIn = new ArrayList<>(withNamespace(name).objects());
    builtIn.removeAll(Overlay.named(name).all("Cluster"));

    assertThat(cluster.apply(builtIn).expectSuccess().lines()).hasSameSizeAs(builtIn);
  }

  @EveryOverlay
  void thePodOfEveryTemplateIsAdmitted(String name) {
    List<ObjectNode> pods =
        withNamespace(name).all("Deployment", "StatefulSet").stream()
            .map(AdmissionIT::podOf)
            .toList();

    assertThat(cluster.apply(pods).expectSuccess().lines()).hasSize(name.equals("trial") ? 4 : 3);
  }

  @EveryOverlay
  void aPodThatIsOnlyBaselineIsRefused(String name) {
    ObjectNode pod = podOf(withNamespace(name).deployment(Application.GATEWAY));
    pod.withObject("/spec/containers/0/securityContext").remove("capabilities");

    cluster.apply(List.of(pod)).expectRefusal("forbidden", "violates PodSecurity \"restricted");
  }

  @Test
  void aTemplateThatMayRunAsRootIsRefused() {
    ObjectNode deployment = spareDeployment();
    deployment.withObject("/spec/template/spec/securityContext").remove("runAsNonRoot");

    cluster.apply(List.of(deployment)).expectRefusal("would violate PodSecurity", "runAsNonRoot");
  }

  @Test
  void aMisspeltFieldIsRefused() {
    ObjectNode deployment = spareDeployment();
    deployment.withObject("/spec/template/spec").put("enableServiceLink", false);

    cluster.apply(List.of(deployment)).expectRefusal("enableServiceLink");
  }

  @Test
  void aValueOutOfRangeIsRefused() {
    ObjectNode deployment = spareDeployment();
    deployment
        .withObject("/spec/template/spec/containers/0/resources/requests")
        .put("memory", "9Gi");

    cluster.apply(List.of(deployment)).expectRefusal("memory limit");
  }

  private static Overlay withNamespace(String name) {
    Overlay overlay = Overlay.named(name);
    cluster.apply(overlay.all("Namespace")).expectSuccess();
    return overlay;
  }

  private static ObjectNode spareDeployment() {
    ObjectNode copy = withNamespace("trial").deployment(Application.GATEWAY).deepCopy();
    copy.withObject("/metadata").put("name", "spare-" + UUID.randomUUID());
    return copy;
  }

  /** The pod that the workload's controller would create. */
  private static ObjectNode podOf(ObjectNode workload) {
    ObjectNode pod = workload.at("/spec/template").deepCopy();
    pod.put("apiVersion", "v1").put("kind", "Pod");
    pod.withObject("/metadata")
        .put("name", "pod-" + UUID.randomUUID())
        .put("namespace", workload.at("/metadata/namespace").asText());
    for (JsonNode claim : workload.at("/spec/volumeClaimTemplates")) {
      pod.withArray("/spec/volumes")
          .addObject()
          .put("name", Overlay.nameOf(claim))
          .putObject("persistentVolumeClaim")
          .put("claimName", Overlay.nameOf(claim));
    }
    return pod;
  }
}
