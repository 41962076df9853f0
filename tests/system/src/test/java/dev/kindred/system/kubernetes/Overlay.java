package dev.kindred.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/** A folder of {@code k8s/overlays}, as kustomize renders it. */
record Overlay(String name, List<ObjectNode> objects) {
  private static final Map<String, Overlay> RENDERED = new ConcurrentHashMap<>();

  static Overlay named(String name) {
    Tools.require("kustomize");
    return RENDERED.computeIfAbsent(name, Overlay::render);
  }

  private static Overlay render(String name) {
    String folder = Checkout.root().resolve("k8s/overlays").resolve(name).toString();
    String yaml = Tools.run(List.of("kustomize", "build", folder)).expectSuccess();
    try {
      return new Overlay(
          name,
          new YAMLMapper().readerFor(ObjectNode.class).<ObjectNode>readValues(yaml).readAll());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<ObjectNode> all(String... kinds) {
    return objects.stream()
        .filter(object -> List.of(kinds).contains(object.path("kind").asText()))
        .toList();
  }

  ObjectNode one(String kind, String objectName) {
    List<ObjectNode> found =
        all(kind).stream().filter(object -> nameOf(object).equals(objectName)).toList();
    assertThat(found).as("%s %s in %s", kind, objectName, name).hasSize(1);
    return found.get(0);
  }

  ObjectNode deployment(Application application) {
    return one("Deployment", "kindred-" + application.module());
  }

  /** The Deployments and StatefulSets whose pods have all these labels. */
  List<ObjectNode> selectedBy(JsonNode labels) {
    return all("Deployment", "StatefulSet").stream()
        .filter(workload -> includes(podLabels(workload), labels))
        .toList();
  }

  /** The workload behind a Service's port, given by name or number. It must be this pod port. */
  ObjectNode behind(String serviceName, String port, String podPort) {
    JsonNode service = one("Service", serviceName).path("spec");
    assertThat(service.path("ports"))
        .filteredOn(
            each -> List.of(each.path("name").asText(), each.path("port").asText()).contains(port))
        .extracting(each -> each.path("targetPort").asText())
        .containsExactly(podPort);
    List<ObjectNode> selected = selectedBy(service.path("selector"));
    assertThat(selected).as("workloads behind %s", serviceName).hasSize(1);
    return selected.get(0);
  }

  /** A container's variables as the kubelet makes them, given the Secrets' values by key. */
  Map<String, String> environment(
      JsonNode workload, UnaryOperator<String> secrets, UnaryOperator<String> addresses) {
    Map<String, String> variables = new HashMap<>();
    for (JsonNode source : container(workload).path("envFrom")) {
      one("ConfigMap", source.at("/configMapRef/name").asText())
          .path("data")
          .properties()
          .forEach(
              entry -> variables.put(entry.getKey(), addresses.apply(entry.getValue().asText())));
    }
    for (JsonNode variable : container(workload).path("env")) {
      String value = addresses.apply(variable.path("value").asText());
      for (Map.Entry<String, String> earlier : variables.entrySet()) {
        value = value.replace("$(" + earlier.getKey() + ")", earlier.getValue());
      }
      JsonNode secret = variable.at("/valueFrom/secretKeyRef");
      variables.put(
          variable.path("name").asText(),
          secret.isMissingNode()
              ? value
              : secrets.apply(secret.path("name").asText() + "/" + secret.path("key").asText()));
    }
    return variables;
  }

  /** The variables as written, with {@code secret:name/key} for a value from a Secret. */
  Map<String, String> environment(JsonNode workload) {
    return environment(workload, key -> "secret:" + key, UnaryOperator.identity());
  }

  static String nameOf(JsonNode object) {
    return object.at("/metadata/name").asText();
  }

  static JsonNode podLabels(JsonNode workload) {
    return workload.at("/spec/template/metadata/labels");
  }

  static JsonNode pod(JsonNode workload) {
    return workload.at("/spec/template/spec");
  }

  static JsonNode container(JsonNode workload) {
    assertThat(pod(workload).path("containers")).hasSize(1);
    return pod(workload).at("/containers/0");
  }

  static String containerPort(JsonNode workload, String portName) {
    for (JsonNode port : container(workload).path("ports")) {
      if (port.path("name").asText().equals(portName)) {
        return port.path("containerPort").asText();
      }
    }
    throw new AssertionError(nameOf(workload) + " has no port " + portName);
  }

  static boolean includes(JsonNode labels, JsonNode wanted) {
    return labels.properties().containsAll(wanted.properties());
  }
}
