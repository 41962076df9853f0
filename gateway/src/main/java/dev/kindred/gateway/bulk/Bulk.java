package dev.kindred.gateway.bulk;

import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.access.ScopeLevel;
import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.ReplyKind;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.DefinitionCopier;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.gateway.upstream.Warrants;
import dev.kindred.http.Admission;
import dev.kindred.http.BodyReader;
import dev.kindred.http.CallerQuota;
import dev.kindred.http.HandlerTable;
import dev.kindred.http.InteractionHandlers;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/**
 * Answers the requests of {@code $export}, {@code $import} and {@code $ingest}, whose bodies may be
 * of any size.
 */
@Singleton
@Startup
public class Bulk {
  /** A request, with the connection on which its body and its reply stream. */
  private record Exchange(BulkCalls calls, HttpServerRequest http, Download download) {}

  /** Each has a thread that reads its body. */
  private static final int MAX_IMPORTS = 16;

  private final Services services;
  private final Admission admission;
  private final Warrants warrants;
  private final Feed.OfIngest ingests;
  private final DefinitionCopier copier;
  private final CapabilitiesCache capabilitiesCache;
  private final IdSource ids = IdSource.system(Clock.systemUTC());
  private final CallerQuota imports = new CallerQuota(MAX_IMPORTS);
  private final HandlerTable<Exchange> handlers;

  Bulk(
      Services services,
      Admission admission,
      DefinitionCopier copier,
      CapabilitiesCache capabilitiesCache,
      Warrants warrants,
      Feed.OfIngest ingests) {
    this.ingests = ingests;
    this.warrants = warrants;
    this.services = services;
    this.admission = admission;
    this.copier = copier;
    this.capabilitiesCache = capabilitiesCache;
    InteractionHandlers<Exchange> own = this::handlers;
    handlers =
        new HandlerTable<>(List.of(own), interaction -> interaction.reply() == ReplyKind.STREAM);
  }

  public Uni<FhirReply> answer(FhirRequest request, HttpServerRequest http, Download download) {
    return handlers
        .find(request.route().interaction())
        .orElseThrow()
        .apply(new Exchange(new BulkCalls(request, admission, warrants), http, download));
  }

  private Map<Interaction, Function<Exchange, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.EXPORT,
        this::kickOff,
        Interaction.EXPORT_BY_POST,
        this::kickOff,
        Interaction.EXPORT_STATUS,
        exchange -> new Exports(services, exchange.calls()).status(),
        Interaction.EXPORT_CANCEL,
        exchange -> new Exports(services, exchange.calls()).cancel(),
        Interaction.EXPORT_FILE,
        exchange -> new Exports(services, exchange.calls()).file(exchange.download()),
        Interaction.IMPORT,
        this::runImport,
        Interaction.INGEST,
        this::runIngest,
        Interaction.IMPORT_LIST,
        exchange -> new ImportReports(services, exchange.calls()).list(),
        Interaction.IMPORT_STATUS,
        exchange -> new ImportReports(services, exchange.calls()).status(exchange.download()));
  }

  private Uni<FhirReply> kickOff(Exchange exchange) {
    return sameFamily(exchange.calls().origin())
        .chain(() -> new Exports(services, exchange.calls()).kickOff(newId()));
  }

  /** The export of one patient needs both services to agree on whose a record is. */
  private Uni<?> sameFamily(FhirRequest request) {
    return request.grant().confines(new RequiredScope(null, Permission.SEARCH, ScopeLevel.PATIENT))
        ? capabilitiesCache
            .asTheyAre(request.memory())
            .invoke(ServiceCapabilities::requireSameBases)
        : Uni.createFrom().voidItem();
  }

  private Uni<FhirReply> runImport(Exchange exchange) {
    NdjsonBody body =
        NdjsonBody.of(exchange.calls().origin(), BodyReader.isGzipped(exchange.http()));
    return run(
        exchange, ImportOptions.of(exchange.calls().origin()), new ImportFeed(services, body));
  }

  private Uni<FhirReply> runIngest(Exchange exchange) {
    ImportOptions options = ImportOptions.of(exchange.calls().origin());
    return ingests
        .of(exchange.calls(), options, BodyReader.isGzipped(exchange.http()))
        .chain(feed -> run(exchange, options, feed));
  }

  private Uni<FhirReply> run(Exchange exchange, ImportOptions options, Feed feed) {
    BulkCalls calls = exchange.calls();
    ImportRun run = new ImportRun(services, calls, newId(), options, feed);
    Object caller = calls.origin().grant().caller().map(Object.class::cast).orElse(run);
    if (!imports.take(caller, 1)) {
      throw Refusal.unavailable(
          IssueType.THROTTLED,
          "The gateway is running its limit of "
              + MAX_IMPORTS
              + " imports, or this caller's share of them; try again shortly");
    }
    return Uni.createFrom()
        .deferred(() -> copier.whenSettled(() -> run.run(exchange.http(), exchange.download())))
        .eventually(() -> imports.giveBack(caller, 1));
  }

  private UUID newId() {
    return UUID.fromString(ids.next());
  }
}
