package dev.kindred.gateway.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.rest.FhirReply;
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
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Answers with the document that quarkus-smallrye-openapi serves, under the address by which the
 * client reached the gateway. It asks the extension once, or anyone without a token could have it
 * read and write a megabyte anew.
 */
@Singleton
public class ApiDocument {
  private static final Set<String> PATHS = Set.of("/openapi", "/openapi.json", "/openapi.yaml");
  private static final String SWAGGER_UI = "/swagger-ui";
  private static final Pattern SERVER = Pattern.compile("\"http://127\\.0\\.0\\.1:8080\"");

  private record Rendered(String server, byte[] bytes) {}

  private final PublicBase publicBase;
  private final OpenApiDocumentService documents;
  private String @Nullable [] aroundServer;
  private @Nullable Rendered last;

  ApiDocument(PublicBase publicBase, OpenApiDocumentService documents) {
    this.documents = documents;
    this.publicBase = publicBase;
  }

  public static boolean isAt(String path) {
    return PATHS.contains(path);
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
        .chain(server -> Offload.always(() -> naming(server)))
        .map(bytes -> FhirReply.of(200, bytes).withHeader("Content-Type", mediaType));
  }

  /** The document's paths start with {@code /fhir}. Under another name, only its own URL helps. */
  private static String server(String base) {
    return base.endsWith(PublicBase.PATH)
        ? base.substring(0, base.length() - PublicBase.PATH.length())
        : "/";
  }

  private synchronized byte[] naming(String server) {
    if (aroundServer == null) {
      byte[] json = documents.getDocument(OpenApiConstants.DEFAULT_DOCUMENT_NAME, Format.JSON);
      aroundServer = SERVER.split(new String(json, UTF_8), 2);
    }
    if (last == null || !last.server().equals(server)) {
      last = new Rendered(server, String.join(Json.quote(server), aroundServer).getBytes(UTF_8));
    }
    return last.bytes();
  }
}
