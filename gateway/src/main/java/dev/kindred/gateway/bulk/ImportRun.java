package dev.kindred.gateway.bulk;

import dev.kindred.api.bulk.ImportCounts;
import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.bulk.ImportState;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.internal.ReplyChunk;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.AsyncLoops;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.smallrye.mutiny.unchecked.Unchecked;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.io.EOFException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Takes the body of an import or an ingest through the services. While one batch is read, others
 * are validated and stored; those that share a record go in the order of their lines, so the result
 * never depends on timing. All but the reading runs on the request's event loop.
 */
final class ImportRun {
  private static final int MAX_UNDER_WAY = 3;

  private final Services services;
  private final BulkCalls calls;
  private final ImportReports reports;
  private final UUID id;
  private final ImportOptions options;
  private final Feed feed;
  private final Context context = Vertx.currentContext();
  private final Deque<UnderWay> underWay = new ArrayDeque<>();
  private ImportCounts counts = ImportCounts.NONE;
  private long batches;
  private @Nullable Throwable fault;

  private record UnderWay(LineBatch batch, Future<Void> done) {}

  ImportRun(Services services, BulkCalls calls, UUID id, ImportOptions options, Feed feed) {
    this.feed = feed;
    this.services = services;
    this.calls = calls;
    this.reports = new ImportReports(services, calls);
    this.id = id;
    this.options = options;
  }

  Uni<FhirReply> run(HttpServerRequest http, Download download) {
    return reports
        .note(state(false), Optional.empty())
        .chain(
            () -> {
              Upload upload = Upload.of(http);
              return reading(() -> feed.open(upload))
                  .chain(lines -> AsyncLoops.whilst(() -> next(lines)))
                  .onFailure()
                  .recoverWithUni(this::stop)
                  .invoke(upload::abandon)
                  .chain(() -> awaitWhile(() -> !underWay.isEmpty()))
                  .chain(this::forgetDryRun)
                  .chain(() -> reports.end(state(true), fault, download));
            });
  }

  private ImportState state(boolean ended) {
    return new ImportState(
        id,
        calls.origin().route().interaction() == Interaction.INGEST,
        options.dryRun(),
        counts,
        ended,
        null);
  }

  private Uni<Boolean> next(Feed.Lines lines) {
    LineBatch batch = new LineBatch(calls, id, options);
    return reading(
            () -> {
              batch.fill(lines);
              return batch;
            })
        .chain(() -> awaitWhile(() -> mustWait(batch)))
        .map(
            ready -> {
              if (batch.isEmpty() || fault != null) {
                batch.close();
                return false;
              }
              start(batch);
              return true;
            })
        .onFailure()
        .invoke(batch::close);
  }

  private boolean mustWait(LineBatch batch) {
    return underWay.size() >= MAX_UNDER_WAY
        || underWay.stream().anyMatch(other -> other.batch().sharesRecordWith(batch));
  }

  private void start(LineBatch batch) {
    Promise<Void> done = Promise.promise();
    long position = ++batches;
    Uni.createFrom()
        .deferred(() -> feed.send(batch))
        .map(batch.result()::with)
        .chain(
            result -> {
              counts = counts.and(result.counts());
              return Offload.always(() -> refusals(position, result))
                  .chain(refusals -> BulkCalls.patiently(reports.note(state(false), refusals)));
            })
        .onFailure()
        .recoverWithUni(this::stop)
        .eventually(batch::close)
        .subscribe()
        .with(done::complete);
    underWay.add(new UnderWay(batch, done.future()));
  }

  private static Optional<ReplyChunk> refusals(long position, BatchResult result) {
    List<ReportedLine> lines = result.reported();
    return lines.isEmpty()
        ? Optional.empty()
        : Optional.of(new ReplyChunk(position, ImportReport.refusals(lines)));
  }

  /** Waits for the oldest batches, one after the other, while the condition holds. */
  private Uni<Void> awaitWhile(BooleanSupplier condition) {
    if (!condition.getAsBoolean()) {
      return Uni.createFrom().voidItem();
    }
    Future<Void> oldest = underWay.remove().done();
    return Uni.createFrom()
        .<Void>emitter(emitter -> oldest.onSuccess(emitter::complete))
        .chain(() -> awaitWhile(condition));
  }

  private Uni<Void> stop(Throwable cause) {
    fault = fault == null ? cause : fault;
    return Uni.createFrom().voidItem();
  }

  /** What cannot be dropped now is swept later. */
  private Uni<Void> forgetDryRun() {
    return Concurrently.inTurn(
            options.dryRun() ? services.all() : List.<Service>of(),
            service ->
                AsyncLoops.whilst(
                    () ->
                        calls
                            .ask(service, BulkRoutes.IMPORT_FORGET, BulkCalls.about(id))
                            .map(more -> more.length > 0)))
        .onFailure()
        .recoverWithNull()
        .replaceWithVoid();
  }

  /** Not through Vert.x's workers, which may not wait as long as a slow sender takes. */
  private <T> Uni<T> reading(Callable<T> work) {
    return Uni.createFrom()
        .item(Unchecked.supplier(() -> read(work)))
        .runSubscriptionOn(Infrastructure.getDefaultWorkerPool())
        .emitOn(task -> context.runOnContext(now -> task.run()));
  }

  private static <T> T read(Callable<T> work) throws Exception {
    try {
      return work.call();
    } catch (ZipException | EOFException e) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "The body is not whole gzip data: it is cut short, damaged or not compressed");
    }
  }
}
