package dev.kindred.gateway.ingest;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.ingest.SourceIds;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.gateway.bulk.BulkCalls;
import dev.kindred.gateway.bulk.Feed;
import dev.kindred.gateway.merge.Merges;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.Services;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** Sets up the feed of each ingest. */
@Singleton
class Ingests implements Feed.OfIngest {
  private final Services services;
  private final Merges merges;
  private final CapabilitiesCache capabilitiesCache;

  Ingests(Services services, Merges merges, CapabilitiesCache capabilitiesCache) {
    this.services = services;
    this.merges = merges;
    this.capabilitiesCache = capabilitiesCache;
  }

  @Override
  public Uni<Feed> of(BulkCalls calls, ImportOptions options, boolean gzipEncoded) {
    FhirRequest request = calls.origin();
    IngestBody body = IngestBody.of(request, gzipEncoded);
    return capabilitiesCache
        .asTheyAre(request.memory())
        .invoke(ServiceCapabilities::requireSameBases)
        .map(
            capabilities -> {
              LocalBases bases = capabilities.bases().get(0);
              Source source =
                  new Source(
                      new SourceIds(requireNonNull(options.source()), bases),
                      bases,
                      request.release());
              return new IngestFeed(services, merges, calls, options.dryRun(), body, source);
            });
  }
}
