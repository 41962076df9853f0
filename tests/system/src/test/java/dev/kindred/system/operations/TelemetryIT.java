package dev.kindred.system.operations;

import static dev.kindred.system.operations.Replicated.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.operations.TraceReceiver.Span;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Health, metrics, logs and traces say what happened, and nothing of whom it concerned. */
class TelemetryIT {
  private static final String MARKER = "zqxmarker";

  private final Replicated site = Replicated.get();
  private final FhirClient fhir = site.listing();

  @AfterEach
  void settle() {
    site.settle();
  }

  @Test
  void healthAndMetricsAreOnTheManagementPortAlone() {
    for (ApplicationProcess process : site.processes()) {
      for (String path :
          List.of("/q/health/started", "/q/health/ready", "/q/health/live", "/q/metrics")) {
        new FhirClient(process.managementUrl()).get(path).expect(200);
        new FhirClient(process.url())
            .get(path, "Kindred-Key", TokenIssuer.INTERNAL_KEY)
            .expect(404);
      }
      new FhirClient(process.managementUrl()).get("Patient").expect(404);
    }
  }

  @Test
  void metricsCountRequestsByRoute() {
    ApplicationProcess gateway = site.stack.replicas(Application.GATEWAY).get(0);
    double before = readsNotFound(gateway);

    fhir.get("List/" + Records.newId()).expect(404);
    fhir.get("List/" + Records.newId()).expect(404);

    assertThat(readsNotFound(gateway)).isEqualTo(before + 2);
  }

  private static double readsNotFound(ApplicationProcess process) {
    String series =
        "http_server_requests_seconds_count{method=\"GET\",status=\"404\",uri=\"/fhir/List/{id}\"";
    return Replicated.metrics(process)
        .lines()
        .filter(line -> line.startsWith(series))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  @Test
  void oneTraceSpansGatewayServiceAndSql() {
    String traceId = newTraceId();

    fhir.post(Records.minimal("List"), traceParent(traceId)).expect(201);

    patiently().untilAsserted(() -> assertThat(site.traces.trace(traceId)).hasSize(4));
    List<Span> trace = site.traces.trace(traceId);
    Span sql =
        trace.stream()
            .filter(span -> span.text().contains("write_resources"))
            .findAny()
            .orElseThrow();
    List<String> ancestors = new ArrayList<>();
    for (Optional<Span> span = parent(trace, sql);
        span.isPresent();
        span = parent(trace, span.get())) {
      ancestors.add(span.get().service() + ": " + span.get().name());
    }
    assertThat(ancestors)
        .containsExactly(
            "fmh-service: POST /fhir/List",
            "gateway: POST fmh-service",
            "gateway: POST /fhir/List");
    assertThat(site.traces.spans())
        .as("health checks begin no trace")
        .noneMatch(span -> span.parentId().isEmpty() && span.kind() != TraceReceiver.SERVER);
  }

  private static Optional<Span> parent(List<Span> trace, Span child) {
    return trace.stream().filter(span -> span.id().equals(child.parentId())).findAny();
  }

  @Test
  void logsAreJsonLinesThatShareTheRequestId() {
    String id =
        requireNonNull(fhir.post(Records.minimal("List")).expect(201).header("X-Request-Id"));

    for (String application : List.of("gateway", "fmh-service")) {
      patiently()
          .untilAsserted(
              () ->
                  assertThat(
                          site.logLines(application).stream()
                              .map(JsonReader::read)
                              .filter(line -> line.at("/mdc/requestId").asText().equals(id))
                              .map(line -> line.path("message").asText()))
                      .singleElement()
                      .asString()
                      .startsWith("POST /fhir/List 201"));
    }
    assertThat(site.logLines("")).filteredOn(line -> line.contains("Uncaught exception")).isEmpty();
  }

  @Test
  void namesAndIdsReachNoLogMetricOrSpan() throws SQLException, IOException {
    ObjectNode record =
        Records.history(
            "Patient/" + MARKER,
            "'id':'" + MARKER + "','name':'" + MARKER + "'",
            Records.identifier(MARKER));
    fhir.put(record).expect(201);
    mention(fhir, record);
    for (String line :
        List.of(
            "GET /fhir/%zz" + MARKER,
            "GET /" + MARKER,
            MARKER + " /fhir/List",
            "GET /fhir?a=% " + MARKER)) {
      assertThat(RawConnection.exchange(fhir, line, "").status())
          .as(line)
          .isGreaterThanOrEqualTo(400);
    }
    try (RawConnection hangsUp = new RawConnection(fhir)) {
      hangsUp.sendHead("PUT /fhir/" + Records.path(record), "Content-Length: 1000");
      hangsUp.write(MARKER.getBytes(UTF_8));
    }
    failInTheDatabase(record);
    site.address(Application.FMH_SERVICE).loseNextReply();
    site.relayed().put(record).expect(503);
    site.stack.postgres().kill();
    assertThat(mention(fhir, record)).contains(503);
    site.settle();
    awaitAllReported();

    assertThat(site.logLines("postgres")).isNotEmpty();
    assertThat(site.logLines("")).filteredOn(TelemetryIT::isMarked).isEmpty();
    assertThat(site.processes().stream().flatMap(process -> Replicated.metrics(process).lines()))
        .noneMatch(TelemetryIT::isMarked);
    assertThat(site.traces.spans().stream().map(Span::text).filter(TelemetryIT::isMarked))
        .isEmpty();
  }

  private static List<Integer> mention(FhirClient fhir, ObjectNode record) {
    String type = Records.type(record);
    return Stream.of(
            fhir.put(record),
            fhir.put(record, "If-Match", "W/\"999\""),
            fhir.put(Records.with(record, "'status':'" + MARKER + "','" + MARKER + "':1")),
            fhir.send("POST", type, ("{\"name\":" + MARKER).getBytes(UTF_8)),
            fhir.get(Records.path(record), "baggage", "name=" + MARKER, "User-Agent", MARKER),
            fhir.get(Records.path(record) + "/_history"),
            fhir.get(Records.path(record) + "/_history/" + MARKER),
            fhir.get(type + "?identifier=" + MARKER),
            fhir.get(type + "?date=" + MARKER),
            fhir.get(type + "?" + MARKER + "=1"),
            fhir.get("RelatedPerson?name:contains=" + MARKER),
            fhir.get("?patient=" + MARKER),
            fhir.get(MARKER + "/" + MARKER),
            fhir.get("/openapi/" + MARKER),
            fhir.postForm("Patient/_search", "family=" + MARKER),
            fhir.delete("Patient/" + MARKER))
        .map(Reply::status)
        .toList();
  }

  /** PostgreSQL's messages can quote values, as this one does. */
  private void failInTheDatabase(ObjectNode record) throws SQLException {
    try (Connection database = site.stack.connect();
        java.sql.Statement sql = database.createStatement()) {
      sql.execute("alter table fmh.resource add constraint quoting check (id::int > 0) not valid");
      try {
        fhir.put(record).expectRefusal(500);
      } finally {
        sql.execute("alter table fmh.resource drop constraint quoting");
      }
    }
  }

  /** Logs and spans leave each process in order, so a last request's show that all have come. */
  private void awaitAllReported() {
    for (ApplicationProcess process : site.processes()) {
      String traceId = newTraceId();
      String id =
          requireNonNull(
              new FhirClient(process.url())
                  .get("List?_count=x", traceParent(traceId))
                  .header("X-Request-Id"));
      patiently()
          .until(
              () ->
                  site.traces.trace(traceId).stream()
                          .anyMatch(span -> span.service().equals(process.name()))
                      && site.logLines(process.name()).stream()
                          .anyMatch(line -> line.contains(id)));
    }
  }

  private static boolean isMarked(String text) {
    return text.toLowerCase(Locale.ROOT).contains(MARKER);
  }

  private static String newTraceId() {
    return UUID.randomUUID().toString().replace("-", "");
  }

  private static String[] traceParent(String traceId) {
    return new String[] {"traceparent", "00-" + traceId + "-00f067aa0ba902b7-01"};
  }
}
