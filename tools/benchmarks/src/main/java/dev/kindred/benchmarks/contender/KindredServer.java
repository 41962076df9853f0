package dev.kindred.benchmarks.contender;

import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Kindred with the peer's duties: no log of requests, no audit of reads and no tokens. */
public record KindredServer(
    Installation installation, Map<String, String> settings, List<String> headers)
    implements FhirServer {
  public KindredServer(Installation installation) {
    this(
        installation,
        Map.of("KINDRED_ACCESS_LOG", "false", "KINDRED_AUDIT_READS", "false"),
        List.of());
  }

  public KindredServer auditingReads() {
    return with(Map.of("KINDRED_AUDIT_READS", "true"), headers);
  }

  public KindredServer trusting(BenchmarkTokenIssuer issuer) {
    return with(issuer.settings(), List.of("Authorization: Bearer " + issuer.token()));
  }

  /**
   * Without these options, a recording blames inlined code on its callers, and the first one throws
   * the compiled code away.
   */
  public KindredServer forProfiling() {
    String variable = Packaging.JVM.optionsVariable();
    return with(
        Map.of(
            variable,
            "-XX:+UnlockDiagnosticVMOptions -XX:+DebugNonSafepoints -XX:StartFlightRecording=settings=profile,maxsize=10M "
                + System.getenv().getOrDefault(variable, "")),
        headers);
  }

  private KindredServer with(Map<String, String> changes, List<String> newHeaders) {
    Map<String, String> all = new HashMap<>(settings);
    all.putAll(changes);
    return new KindredServer(installation, all, newHeaders);
  }

  @Override
  public Running start(DatabaseAddress database, Path logs) {
    Applications applications = new Applications(installation, database, settings, logs);
    return new Running(
        applications.url(Application.GATEWAY),
        applications.url(Application.FMH_SERVICE),
        applications.pids(),
        applications::kill);
  }

  @Override
  public double load(URI url, SyntheticFamilies families, int from, int to, Path scratch)
      throws IOException, InterruptedException {
    Path file = scratch.resolve("import.ndjson");
    try (var lines = Files.newBufferedWriter(file)) {
      for (int family = from; family < to; family++) {
        lines.write(String.join("\n", families.recordsOf(family).values()) + "\n");
      }
    }
    HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    HttpRequest request =
        HttpRequest.newBuilder(url.resolve("/fhir/$import"))
            .header("Content-Type", "application/fhir+ndjson")
            .POST(HttpRequest.BodyPublishers.ofFile(file))
            .build();
    long start = System.nanoTime();
    String report = http.send(request, HttpResponse.BodyHandlers.ofString()).body();
    double seconds = (System.nanoTime() - start) / 1e9;
    Files.delete(file);
    if (!report.contains(" 0 unchanged, 0 refused") || report.contains("\"fatal\"")) {
      throw new IOException("the import failed: %.2000s".formatted(report));
    }
    return seconds;
  }
}
