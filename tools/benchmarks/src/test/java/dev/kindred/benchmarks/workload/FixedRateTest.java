package dev.kindred.benchmarks.workload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;

class FixedRateTest {
  @Test
  void emptyPageIsAFailure() throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, 0);
            exchange
                .getResponseBody()
                .write("{\"resourceType\":\"Bundle\",\"total\":0}".getBytes(UTF_8));
          }
        });
    server.start();
    try {
      URI url = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
      List<ScenarioRequest> search =
          List.of(ScenarioRequests.byPatient(new SyntheticFamilies(2000), 1));
      assertThatThrownBy(() -> FixedRate.p99(url, Scenario.PATIENT, search, 100, 1))
          .hasMessageContaining("got a wrong reply")
          .hasMessageContaining("\"total\":0");
    } finally {
      server.stop(0);
    }
  }
}
