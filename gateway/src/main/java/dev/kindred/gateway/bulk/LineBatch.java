package dev.kindred.gateway.bulk;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.bulk.LineTarget;
import dev.kindred.api.bulk.RefusedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Admission;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Consecutive lines of an import, sorted by service, and the memory that they hold. */
final class LineBatch implements AutoCloseable {
  private static final int MAX_LINES = 1000;
  private static final int MAX_BYTES = 512 << 10;
  private static final Duration MAX_WAIT = Duration.ofMinutes(1);

  private final Admission.Ticket memory;
  private final Map<Service, List<LineReader.Line>> lines = new LinkedHashMap<>();
  private final Set<LineTarget> records = new HashSet<>();
  private final List<RefusedLine> refused = new ArrayList<>();
  private long firstLine;
  private int count;
  private long bytes;

  LineBatch(Admission.Ticket memory) {
    this.memory = memory;
  }

  /** Reads until the batch is full or the body ends. This blocks. */
  void fill(LineReader reader, NdjsonBody body, Services services) throws IOException {
    while (count < MAX_LINES && bytes < MAX_BYTES) {
      // All that a long line may need at once, or two imports could each wait for the other's half.
      Optional<LineReader.Line> next = reader.next(() -> claim(Limits.BODY_BYTES));
      if (next.isEmpty()) {
        return;
      }
      long number = next.get().number();
      firstLine = count++ == 0 ? number : firstLine;
      byte[] raw = next.get().text();
      int length = raw == null ? Limits.BODY_BYTES : raw.length;
      bytes += length;
      if (length <= LineReader.LONG_LINE) {
        claim(length);
      }
      try {
        add(number, withinLimit(body.decode(withinLimit(raw))), services);
      } catch (Refusal refusal) {
        refused.add(RefusedLine.of(number, refusal));
      }
    }
  }

  private static byte[] withinLimit(byte @Nullable [] text) {
    if (text == null || text.length > Limits.BODY_BYTES) {
      throw Refusal.of(
          413,
          IssueType.TOO_LONG,
          "The line is larger than the limit of " + (Limits.BODY_BYTES >> 20) + " MiB");
    }
    return text;
  }

  private void add(long number, byte[] text, Services services) {
    Optional<LineTarget> target = LineTarget.of(text);
    target.ifPresent(records::add);
    Service service =
        target.map(some -> services.owning(some.type())).orElse(services.all().get(0));
    lines
        .computeIfAbsent(service, unused -> new ArrayList<>())
        .add(new LineReader.Line(number, text));
  }

  /** Waits for room, where another request would be refused: the sender then waits too. */
  private void claim(long more) {
    long deadline = System.nanoTime() + MAX_WAIT.toNanos();
    while (true) {
      try {
        memory.grow(more);
        return;
      } catch (Refusal noRoom) {
        if (System.nanoTime() - deadline > 0) {
          throw noRoom;
        }
        LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
      }
    }
  }

  boolean isEmpty() {
    return count == 0;
  }

  long firstLine() {
    return firstLine;
  }

  boolean sharesRecordWith(LineBatch other) {
    return !Collections.disjoint(records, other.records);
  }

  Uni<BatchResult> send(BulkCalls calls, UUID job, ImportOptions options) {
    List<Uni<BatchResult>> parts = new ArrayList<>();
    lines.forEach(
        (service, own) -> {
          byte[] message =
              new ImportBatch(
                      job,
                      options,
                      own.stream().map(LineReader.Line::number).toList(),
                      own.stream().map(line -> requireNonNull(line.text())).toList())
                  .encode();
          parts.add(
              BulkCalls.patiently(calls.send(service, BulkRoutes.IMPORT_BATCH, message, memory))
                  .chain(reply -> Offload.parsing(reply.length, () -> BatchResult.decode(reply))));
        });
    lines.clear();
    return Concurrently.all(parts)
        .map(results -> results.stream().reduce(new BatchResult(0, 0, refused), BatchResult::and));
  }

  @Override
  public void close() {
    memory.close();
  }
}
