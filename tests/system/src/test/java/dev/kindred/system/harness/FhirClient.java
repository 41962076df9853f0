package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A client of one FHIR base. A target is relative to the base ({@code Patient/1}, {@code ?name=x})
 * or to the server ({@code /openapi}). Headers come as name, value, name, value.
 */
public final class FhirClient {
  public static final String FHIR_JSON = "application/fhir+json";
  public static final String FORM = "application/x-www-form-urlencoded";

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final Pattern ILLEGAL_IN_URL = Pattern.compile("[^!-~]|[|\\\\\"<>{}^`]");
  private static final int MOST_PAGES = 1000;

  private final String origin;
  private final String path;
  private final String token;

  /** A client with a system token. Takes an origin, such as {@code http://127.0.0.1:8080}. */
  public FhirClient(String origin) {
    this(origin, "/fhir", TokenIssuer.SYSTEM_TOKEN);
  }

  private FhirClient(String origin, String path, String token) {
    this.origin = origin;
    this.path = path;
    this.token = token;
  }

  /** A client of the same server, at the base of a release. */
  public FhirClient at(Release release) {
    return new FhirClient(origin, "/fhir" + Releases.path(release), token);
  }

  /** A client of the same base that sends this bearer token. */
  public FhirClient with(String bearerToken) {
    return new FhirClient(origin, path, bearerToken);
  }

  public FhirClient anonymous() {
    return with(null);
  }

  /** A client with another token of {@link TokenIssuer}. */
  public FhirClient withScopes(String scopes, String... claims) {
    return with(TokenIssuer.token(scopes, claims));
  }

  /** A client that may do anything with the records of a patient such as {@code Patient/1}. */
  public FhirClient asPatient(String patient) {
    String id = patient.substring(patient.indexOf('/') + 1);
    return withScopes("patient/*.cruds", "'patient':'" + id + "'", "'sub':'user-" + id + "'");
  }

  public Optional<String> token() {
    return Optional.ofNullable(token);
  }

  public String origin() {
    return origin;
  }

  public String base() {
    return origin + path;
  }

  public Reply get(String target, String... headers) {
    return send("GET", target, new byte[0], headers);
  }

  public Reply delete(String target, String... headers) {
    return send("DELETE", target, new byte[0], headers);
  }

  public Reply post(JsonNode resource, String... headers) {
    return send("POST", Records.type(resource), Json.bytes(resource), headers);
  }

  public Reply put(JsonNode resource, String... headers) {
    return send("PUT", Records.path(resource), Json.bytes(resource), headers);
  }

  public Reply postForm(String target, String form) {
    return send("POST", target, encode(form).getBytes(UTF_8), "Content-Type", FORM);
  }

  /** Creates the record and returns it as stored. */
  public ObjectNode create(JsonNode resource) {
    return post(resource).expect(201).json();
  }

  /** The ids of all that a search finds, over all its pages. */
  public List<String> find(String search) {
    return pages(search).stream().flatMap(page -> page.ids().stream()).toList();
  }

  public List<Reply> pages(String target) {
    List<Reply> pages = new ArrayList<>();
    for (Optional<Reply> page = Optional.of(get(target).expect(200));
        page.isPresent();
        page = next(page.get())) {
      pages.add(page.get());
      assertThat(pages.size()).as("pages of %s", target).isLessThan(MOST_PAGES);
    }
    return pages;
  }

  public Optional<Reply> next(Reply page) {
    return page.link("next").map(url -> follow(url).expect(200));
  }

  /** Gets a URL that the server gave out, which must lead back to it. */
  public Reply follow(String url) {
    assertThat(url).startsWith(base());
    assertThat(encode(url)).as("a link needs no more encoding").isEqualTo(url);
    return get(url.substring(origin.length()));
  }

  /** Sends the bytes as they are; as FHIR JSON, unless a header says otherwise. */
  public Reply send(String method, String target, byte[] body, String... headers) {
    String url =
        target.startsWith("/")
            ? target
            : path + (target.isEmpty() || target.startsWith("?") ? "" : "/") + target;
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(origin + encode(url)))
            .timeout(Duration.ofSeconds(90))
            .method(method, BodyPublishers.ofByteArray(body));
    if (token != null) {
      request.header("Authorization", "Bearer " + token);
    }
    if (body.length > 0) {
      request.header("Content-Type", FHIR_JSON);
    }
    for (int i = 0; i < headers.length; i += 2) {
      request.setHeader(headers[i], headers[i + 1]);
    }
    String line = method + " " + url.substring(0, Math.min(url.length(), 300));
    try {
      HttpResponse<byte[]> response = HTTP.send(request.build(), BodyHandlers.ofByteArray());
      return new Reply(line, response.statusCode(), response.headers(), response.body());
    } catch (IOException e) {
      throw new UncheckedIOException(line, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(line, e);
    }
  }

  private static String encode(String url) {
    return ILLEGAL_IN_URL
        .matcher(url)
        .replaceAll(match -> URLEncoder.encode(match.group(), UTF_8).replace("+", "%20"));
  }
}
