package dev.kindred.gateway.bulk;

import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.DefinitionCopier;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Admission;
import dev.kindred.http.CallerQuota;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.UUID;

/** Answers the requests of {@code $export} and {@code $import}, whose bodies may be of any size. */
@Singleton
@Startup
public class Bulk {
  /** Each has a thread that reads its body. */
  private static final int MAX_IMPORTS = 16;

  private final Services services;
  private final Admission admission;
  private final DefinitionCopier copier;
  private final CapabilitiesCache offers;
  private final IdSource ids = IdSource.system(Clock.systemUTC());
  private final CallerQuota imports = new CallerQuota(MAX_IMPORTS);

  Bulk(Services services, Admission admission, DefinitionCopier copier, CapabilitiesCache offers) {
    this.services = services;
    this.admission = admission;
    this.copier = copier;
    this.offers = offers;
  }

  public Uni<FhirReply> answer(FhirRequest request, HttpServerRequest http, Download download) {
    BulkCalls calls = new BulkCalls(request, admission);
    return switch (request.route().interaction()) {
      case EXPORT, EXPORT_BY_POST, EXPORT_PATIENTS, EXPORT_PATIENTS_BY_POST ->
          sameFamily(request).chain(() -> new Exports(services, calls).kickOff(newId()));
      case EXPORT_STATUS -> new Exports(services, calls).status();
      case EXPORT_CANCEL -> new Exports(services, calls).cancel();
      case EXPORT_FILE, EXPORT_DELETIONS -> new Exports(services, calls).file(download);
      case IMPORT -> runImport(calls, http, download);
      case IMPORT_LIST -> new ImportReports(services, calls).list();
      case IMPORT_STATUS -> new ImportReports(services, calls).status(download);
      default -> throw new IllegalArgumentException(request.route().template());
    };
  }

  /** The export of one patient needs both services to agree on whose a record is. */
  private Uni<?> sameFamily(FhirRequest request) {
    return request.grant().patient().isPresent()
        ? offers.asTheyAre(request.memory()).invoke(ServiceCapabilities::requireSameBases)
        : Uni.createFrom().voidItem();
  }

  private Uni<FhirReply> runImport(BulkCalls calls, HttpServerRequest http, Download download) {
    NdjsonBody body = NdjsonBody.of(calls.origin(), Upload.isGzipped(http));
    ImportRun run = new ImportRun(services, calls, newId(), ImportOptions.of(calls.origin()));
    Object caller = calls.origin().grant().caller().map(Object.class::cast).orElse(run);
    if (!imports.take(caller, 1)) {
      throw Refusal.unavailable(
          IssueType.THROTTLED,
          "The gateway is running its limit of "
              + MAX_IMPORTS
              + " imports, or this caller's share of them; try again shortly");
    }
    return Uni.createFrom()
        .deferred(() -> copier.whenSettled(() -> run.run(body, http, download)))
        .eventually(() -> imports.giveBack(caller, 1));
  }

  private UUID newId() {
    return UUID.fromString(ids.next());
  }
}
