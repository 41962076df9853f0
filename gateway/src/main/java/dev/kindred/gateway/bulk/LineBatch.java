package dev.kindred.gateway.bulk;

import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Admission;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/** Consecutive lines of an import or an ingest, and the memory that they hold. */
public final class LineBatch implements AutoCloseable {
  private static final int MAX_LINES = 1000;
  private static final int MAX_BYTES = 512 << 10;
  private static final Duration MAX_WAIT = Duration.ofMinutes(1);

  /**
   * A line for a service.
   *
   * @param place for an ingest, how the report calls it
   * @param type one that this service stores
   * @param records what it is about, or depends on; batches that share any go in turn
   * @param patients for an ingest, the key of each patient whom it names
   */
  public record Line(
      long number,
      String place,
      StoredType type,
      byte[] text,
      List<String> records,
      Set<String> patients) {
    Line(long number, StoredType type, byte[] text, List<String> records) {
      this(number, "", type, text, records, Set.of());
    }
  }

  private final BulkCalls calls;
  private final UUID job;
  private final ImportOptions options;
  private final Admission.Ticket memory;
  private final List<Line> lines = new ArrayList<>();
  private final Set<String> records = new HashSet<>();
  private final BatchResult result = new BatchResult();
  private int count;
  private long bytes;
  private boolean hasRoomForLongLine;

  LineBatch(BulkCalls calls, UUID job, ImportOptions options) {
    this.calls = calls;
    this.job = job;
    this.options = options;
    this.memory = calls.ticket();
  }

  /** Reads until the batch is full or the body ends. This blocks. */
  void fill(Feed.Lines source) throws IOException {
    while (count < MAX_LINES && bytes < MAX_BYTES && source.addNextTo(this)) {
      count++;
    }
  }

  /** All that it may need at once, or two imports could each wait for the other's half. */
  public void makeRoomForLongLine() {
    if (!hasRoomForLongLine) {
      claim(Limits.BODY_BYTES);
      hasRoomForLongLine = true;
    }
  }

  public void add(Line line) {
    if (line.text().length > LineReader.LONG_LINE) {
      makeRoomForLongLine();
    } else if (!hasRoomForLongLine) {
      claim(line.text().length);
    }
    bytes += line.text().length;
    records.addAll(line.records());
    lines.add(line);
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

  /** What became of the lines that need no service. */
  public BatchResult result() {
    return result;
  }

  public boolean has(String record) {
    return records.contains(record);
  }

  boolean isEmpty() {
    return count == 0;
  }

  boolean sharesRecordWith(LineBatch other) {
    return !Collections.disjoint(records, other.records);
  }

  /** The lines, which the batch then holds no longer. */
  public List<Line> takeLines() {
    List<Line> taken = List.copyOf(lines);
    lines.clear();
    return taken;
  }

  /**
   * Sends some of its lines to their services, at the same time.
   *
   * @param meant by the key that stands for a search, the patient who was found
   */
  public Uni<BatchResult> send(
      Services services, String route, List<Line> some, Map<String, String> meant) {
    List<Uni<BatchResult>> parts = new ArrayList<>();
    some.stream()
        .collect(Collectors.groupingBy(line -> services.owning(line.type())))
        .forEach(
            (service, own) -> {
              Map<String, String> patients = new HashMap<>();
              own.forEach(
                  line ->
                      line.patients()
                          .forEach(
                              patient ->
                                  patients.put(patient, meant.getOrDefault(patient, patient))));
              byte[] message =
                  new ImportBatch(
                          job,
                          options,
                          own.stream().map(Line::number).toList(),
                          own.stream().map(Line::text).toList(),
                          patients)
                      .encode();
              parts.add(
                  BulkCalls.patiently(calls.send(service, route, message, memory))
                      .chain(
                          reply -> Offload.parsing(reply.length, () -> BatchResult.decode(reply))));
            });
    return Concurrently.all(parts)
        .map(results -> results.stream().reduce(new BatchResult(), BatchResult::with));
  }

  @Override
  public void close() {
    memory.close();
  }
}
