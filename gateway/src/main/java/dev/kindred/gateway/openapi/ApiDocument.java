package dev.kindred.gateway.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.http.Offload;
import dev.kindred.http.PublicBase;
import dev.kindred.http.RawRequest;
import io.quarkus.smallrye.openapi.runtime.OpenApiConstants;
import io.quarkus.smallrye.openapi.runtime.OpenApiDocumentService;
import io.smallrye.mutiny.Uni;
import io.smallrye.openapi.runtime.io.Format;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Answers with the documents that quarkus-smallrye-openapi serves, under the address by which the
 * client reached the gateway. It asks the extension once for each, or anyone without a token could
 * have it read and write a megabyte anew.
 */
@Singleton
public class ApiDocument {
  private static final Pattern PATH =
      Pattern.compile("/openapi(?:/(" + StaticFileFilters.R4_DOCUMENT + "))?(?:\\.json|\\.yaml)?");
  private static final String SWAGGER_UI = "/swagger-ui";
  private static final String COMMITTED_SERVER = "http://127.0.0.1:8080";

  private record Wanted(String name, SchemaStyle style) {}

  private record Rendered(String server, byte[] bytes) {
    Rendered at(String other) {
      String text = new String(bytes, UTF_8);
      String old = Json.quote(server);
      int start = text.indexOf(old, text.indexOf("\"servers\""));
      String moved =
          text.substring(0, start) + Json.quote(other) + text.substring(start + old.length());
      return new Rendered(other, moved.getBytes(UTF_8));
    }
  }

  private final PublicBase publicBase;
  private final OpenApiDocumentService documents;
  private final Map<Wanted, Rendered> last = new HashMap<>();

  ApiDocument(PublicBase publicBase, OpenApiDocumentService documents) {
    this.documents = documents;
    this.publicBase = publicBase;
  }

  public static boolean isAt(String path) {
    return PATH.matcher(path).matches();
  }

  /** Whether Quarkus's Swagger UI answers at this path. */
  public static boolean isShownAt(String path) {
    return path.equals(SWAGGER_UI) || path.startsWith(SWAGGER_UI + "/");
  }

  /** Always JSON, which is YAML too. */
  public Uni<FhirReply> answer(HttpServerRequest http) {
    String mediaType = http.path().endsWith(".yaml") ? "application/yaml" : "application/json";
    return Uni.createFrom()
        .item(() -> server(publicBase.of(RawRequest.of(http))))
        .chain(
            server -> {
              Wanted wanted = wantedBy(http);
              return Offload.always(() -> naming(server, wanted));
            })
        .map(bytes -> FhirReply.of(200, bytes).withHeader("Content-Type", mediaType));
  }

  /** The document's paths start with {@code /fhir}. Under another name, only its own URL helps. */
  private static String server(String base) {
    return base.endsWith(PublicBase.PATH)
        ? base.substring(0, base.length() - PublicBase.PATH.length())
        : "/";
  }

  private static Wanted wantedBy(HttpServerRequest http) {
    String name = PATH.matcher(http.path()).replaceFirst("$1");
    return new Wanted(
        name.isEmpty() ? OpenApiConstants.DEFAULT_DOCUMENT_NAME : name,
        SchemaStyle.in(Query.parse(requireNonNullElse(http.query(), ""))));
  }

  private synchronized byte[] naming(String server, Wanted wanted) {
    Rendered rendered = last.computeIfAbsent(wanted, this::read);
    if (!rendered.server().equals(server)) {
      rendered = rendered.at(server);
      last.put(wanted, rendered);
    }
    return rendered.bytes();
  }

  private Rendered read(Wanted wanted) {
    byte[] json = documents.getDocument(wanted.name(), Format.JSON);
    return new Rendered(COMMITTED_SERVER, wanted.style().applyTo(json));
  }
}
