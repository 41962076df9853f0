package dev.kindred.system.kubernetes;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.ListeningPorts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;

/** An etcd and a kube-apiserver on loopback. Logs stay in {@code target/stacks/kubernetes}. */
final class ControlPlane implements AutoCloseable {
  private final Path folder;
  private final Path logs = Checkout.root().resolve("tests/system/target/stacks/kubernetes");
  private final List<Process> processes = new ArrayList<>();

  ControlPlane(Path folder) {
    this.folder = folder;
  }

  void start() throws IOException, GeneralSecurityException {
    ServerCertificate tls = ServerCertificate.create(folder);
    String token = UUID.randomUUID().toString();
    Path tokens =
        Files.writeString(folder.resolve("tokens"), token + ",test,test,system:masters\n");
    int port;
    String etcd;
    String peer;
    try (ServerSocket first = freePort();
        ServerSocket second = freePort();
        ServerSocket third = freePort()) {
      port = first.getLocalPort();
      etcd = "http://127.0.0.1:" + second.getLocalPort();
      peer = "http://127.0.0.1:" + third.getLocalPort();
    }
    launch(
        "etcd",
        "--data-dir=" + folder.resolve("etcd"),
        "--listen-client-urls=" + etcd,
        "--advertise-client-urls=" + etcd,
        "--listen-peer-urls=" + peer,
        "--initial-advertise-peer-urls=" + peer,
        "--initial-cluster=default=" + peer);
    launch(
        "kube-apiserver",
        "--etcd-servers=" + etcd,
        "--bind-address=127.0.0.1",
        "--advertise-address=127.0.0.1",
        "--endpoint-reconciler-type=none",
        "--secure-port=" + port,
        "--tls-cert-file=" + tls.certificate(),
        "--tls-private-key-file=" + tls.key(),
        "--token-auth-file=" + tokens,
        "--authorization-mode=RBAC",
        "--service-account-issuer=https://127.0.0.1:" + port,
        "--service-account-key-file=" + tls.key(),
        "--service-account-signing-key-file=" + tls.key(),
        "--service-cluster-ip-range=10.96.0.0/24",
        "--enable-admission-plugins=PodSecurity",
        // No controller runs here to give each namespace its default account.
        "--disable-admission-plugins=ServiceAccount");
    Files.writeString(
        folder.resolve("kubeconfig"),
        """
        clusters: [{name: test, cluster: {server: "https://127.0.0.1:%d", certificate-authority: ca.crt}}]
        users: [{name: test, user: {token: "%s"}}]
        contexts: [{name: test, context: {cluster: test, user: test}}]
        current-context: test
        """
            .formatted(port, token));
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(500))
        .failFast(
            "a server ended; see " + logs, () -> !processes.stream().allMatch(Process::isAlive))
        .until(() -> kubectl("", "get", "--raw=/readyz").status() == 0);
  }

  private static ServerSocket freePort() throws IOException {
    return new ServerSocket(ListeningPorts.next(), 1, InetAddress.getLoopbackAddress());
  }

  private void launch(String... command) throws IOException {
    Path log = Files.createDirectories(logs).resolve(command[0] + ".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    processes.add(process);
  }

  /** Stores the objects. An unknown field or a warning is a failure. */
  Tools.Outcome apply(List<ObjectNode> objects) {
    return kubectl(
        objects.stream().map(ObjectNode::toString).collect(Collectors.joining("\n")),
        "apply",
        "--server-side",
        "--validate=strict",
        "--warnings-as-errors",
        "--filename=-");
  }

  private Tools.Outcome kubectl(String input, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add("kubectl");
    command.add("--kubeconfig=" + folder.resolve("kubeconfig"));
    command.add("--cache-dir=" + folder.resolve("cache"));
    command.addAll(List.of(arguments));
    return Tools.run(command, input);
  }

  @Override
  public void close() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }
}
