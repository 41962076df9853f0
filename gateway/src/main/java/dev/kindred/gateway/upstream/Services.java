package dev.kindred.gateway.upstream;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.EventLoopBatcher;
import dev.kindred.http.access.AccessSettings;
import dev.kindred.http.telemetry.Tracing;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.PoolOptions;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** The two services, and which one owns which resource type. */
@Singleton
@Startup
public class Services {
  private static final int CONNECTIONS_PER_ADDRESS = 128;
  private static final int RESERVED_CONNECTIONS = 16;

  /** Shorter than the time for which a stopping service still answers, so none is cut in use. */
  private static final int KEEP_ALIVE_SECONDS = 2;

  private final Service fmh;
  private final Service relatedPerson;

  Services(
      Vertx vertx,
      Tracing tracing,
      AccessSettings access,
      @ConfigProperty(name = "kindred.fmh-urls") List<String> fmhUrls,
      @ConfigProperty(name = "kindred.relatedperson-urls") List<String> relatedPersonUrls,
      @ConfigProperty(name = "kindred.service-timeout", defaultValue = "30s") Duration timeout) {
    HttpClientOptions options =
        new HttpClientOptions()
            .setKeepAliveTimeout(KEEP_ALIVE_SECONDS)
            // A request's own timeout ends with the reply's headers; this one covers its body.
            .setIdleTimeout((int) timeout.toSeconds() + 1)
            .setMaxChunkSize(64 << 10);
    HttpClient client =
        vertx.createHttpClient(
            options,
            new PoolOptions().setHttp1MaxSize(CONNECTIONS_PER_ADDRESS).setCleanerPeriod(250));
    HttpClient reserve =
        vertx.createHttpClient(options, new PoolOptions().setHttp1MaxSize(RESERVED_CONNECTIONS));
    fmh =
        new Service(
            "fmh-service", fmhUrls, client, reserve, timeout, tracing, access.internalKey());
    relatedPerson =
        new Service(
            "relatedperson-service",
            relatedPersonUrls,
            client,
            reserve,
            timeout,
            tracing,
            access.internalKey());
  }

  /** Has the one service that answers a request answer it, with its body unparsed. */
  public Uni<FhirReply> passOn(FhirRequest request) {
    Route route = request.route();
    Service service =
        switch (route.interaction().answeredBy()) {
          case OWNER -> owning(route.type());
          case FMH -> fmh;
          case RELATEDPERSON -> relatedPerson;
          case GATEWAY, BOTH -> throw new IllegalArgumentException(route.interaction().name());
        };
    ServiceRequest passed = ServiceRequest.of(request);
    boolean fitsInGroup =
        route.isPlainRead() && passed.method().equals("GET") && EventLoopBatcher.isAtHand();
    return fitsInGroup ? service.read(passed) : service.send(passed);
  }

  public Service owning(StoredType type) {
    return switch (type) {
      case FAMILY_MEMBER_HISTORY, LIST -> fmh;
      case RELATED_PERSON, PATIENT -> relatedPerson;
    };
  }

  /** The service that holds users' definitions and numbers their changes. */
  public Service holdingDefinitions() {
    return fmh;
  }

  Service copyingDefinitions() {
    return relatedPerson;
  }

  public List<Service> all() {
    return List.of(fmh, relatedPerson);
  }
}
