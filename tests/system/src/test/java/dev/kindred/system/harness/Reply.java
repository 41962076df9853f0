package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An HTTP reply, with the assertions that most tests make of one. */
public final class Reply {
  private final String request;
  private final int status;
  private final HttpHeaders headers;
  private final byte[] body;

  Reply(String request, int status, HttpHeaders headers, byte[] body) {
    this.request = request;
    this.status = status;
    this.headers = headers;
    this.body = body;
  }

  public int status() {
    return status;
  }

  public @Nullable String header(String name) {
    return headers.firstValue(name).orElse(null);
  }

  public byte[] bytes() {
    return body.clone();
  }

  public String text() {
    return new String(body, UTF_8);
  }

  /** The body as a tree whose numbers are equal only if their digits are. */
  public ObjectNode json() {
    assertThat(header("Content-Type")).as("Content-Type of %s", this).contains("json");
    return JsonReader.readTrusted(body);
  }

  public Reply expect(int expected) {
    assertThat(status).as("%s", this).isEqualTo(expected);
    return this;
  }

  /** Asserts an OperationOutcome with this status, whose errors mention all the given words. */
  public Reply expectRefusal(int expected, String... mentions) {
    expect(expected);
    boolean oldBase = request.matches("(?s)\\w+ /fhir/(dstu\\d|0\\.\\d\\.0)\\b.*");
    assertThat(header("Content-Type"))
        .as("%s", this)
        .startsWith(oldBase ? "application/json+fhir" : "application/fhir+json");
    assertThat(json().path("resourceType").asText()).as("%s", this).isEqualTo("OperationOutcome");
    assertThat(errors())
        .as("%s", this)
        .isNotEmpty()
        .allSatisfy(issue -> assertThat(issue.path("code").asText()).isNotEmpty());
    String said =
        errors().stream()
            .map(issue -> issue.path("diagnostics").asText() + " " + issue.path("expression"))
            .collect(Collectors.joining("\n"));
    for (String mention : mentions) {
      assertThat(said).as("%s", request).containsIgnoringCase(mention);
    }
    return this;
  }

  public List<JsonNode> errors() {
    return json()
        .path("issue")
        .valueStream()
        .filter(issue -> Set.of("error", "fatal").contains(issue.path("severity").asText()))
        .toList();
  }

  public List<String> errorPaths() {
    return errors().stream().map(issue -> issue.at("/expression/0").asText()).toList();
  }

  public List<JsonNode> entries() {
    return json().path("entry").valueStream().toList();
  }

  /** The resources that a search found. */
  public List<JsonNode> matches() {
    return entries().stream()
        .filter(entry -> entry.at("/search/mode").asText().equals("match"))
        .map(entry -> entry.path("resource"))
        .toList();
  }

  public List<String> ids() {
    return matches().stream().map(Records::id).toList();
  }

  public Optional<String> link(String relation) {
    return json()
        .path("link")
        .valueStream()
        .filter(link -> link.path("relation").asText().equals(relation))
        .map(link -> link.path("url").asText())
        .findFirst();
  }

  @Override
  public String toString() {
    return request + " -> " + status + " " + new String(body, 0, Math.min(body.length, 900), UTF_8);
  }
}
