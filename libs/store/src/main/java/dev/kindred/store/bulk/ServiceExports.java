package dev.kindred.store.bulk;

import dev.kindred.api.bulk.ExportRequest;
import dev.kindred.api.bulk.ExportState;
import dev.kindred.api.internal.ReplyChunk;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** A service's part in {@code $export}. */
@Singleton
public class ServiceExports {
  private final Jobs jobs;
  private final ExportJobs exports;
  private final ExportListing listing;

  ServiceExports(Jobs jobs, ExportJobs exports, ExportListing listing) {
    this.jobs = jobs;
    this.exports = exports;
    this.listing = listing;
  }

  public Uni<Void> start(Caller caller, UUID id, ExportRequest request) {
    return exports
        .add(caller, id, request)
        .chain(() -> exports.of(caller, id))
        .invoke(listing::resume)
        .replaceWithVoid();
  }

  public Uni<ExportState> state(Session session, Caller caller, UUID id) {
    return exports
        .of(caller, id)
        .chain(
            job -> {
              if (job.failed) {
                throw ExportJobs.failure();
              }
              listing.resume(job);
              return job.finished
                  ? ExportFiles.of(session, job)
                      .call(() -> exports.of(caller, id))
                      .map(files -> state(job, files))
                  : Uni.createFrom().item(state(job, List.of()));
            });
  }

  private ExportState state(ExportJob job, List<ExportState.File> files) {
    // A write that follows the kick-off may be stamped with the same millisecond.
    Instant transactionTime = job.started.minusMillis(1);
    return new ExportState(
        job.asked(), transactionTime, jobs.expiry(job.started), job.scanned, job.finished, files);
  }

  /** The next part of a file; empty only at its true end. */
  public Uni<Optional<ReplyChunk>> piece(
      Session session,
      Caller caller,
      UUID id,
      StoredType type,
      boolean deletions,
      long after,
      FhirRequest request) {
    Refusal noFile =
        Refusal.of(
            404,
            IssueType.NOT_FOUND,
            "The export has no such file; its manifest lists those it has");
    return exports
        .of(caller, id)
        .chain(
            job ->
                job.finished
                    ? ExportFiles.piece(session, caller, job, type, deletions, after, request)
                    : Uni.createFrom().<Optional<ReplyChunk>>failure(noFile))
        .call(
            piece -> {
              if (piece.isPresent()) {
                return Uni.createFrom().voidItem();
              }
              // The pages also end when they are swept, which they are only after their job is
              // gone.
              return after == 0 ? Uni.createFrom().failure(noFile) : exports.of(caller, id);
            });
  }

  public Uni<Void> cancel(Caller caller, UUID id) {
    return exports.remove(caller, id);
  }
}
