package dev.kindred.gateway.ingest;

import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.bulk.LineBatch;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** What is read and settled, in the order of the body, until a batch takes it. */
final class ReadyLines {
  /** A resource that needs no service has no lines, and only a result. */
  private record Ready(List<LineBatch.Line> lines, BatchResult result) {}

  private final Deque<Ready> queue = new ArrayDeque<>();

  static boolean isLookup(LineBatch.Line line) {
    return line.number() == 0;
  }

  /** The first line is the resource's own; any other looks up its patient. */
  void add(List<LineBatch.Line> lines, BatchResult result) {
    queue.add(new Ready(lines, result));
  }

  void skipped(String type) {
    BatchResult result = new BatchResult();
    result.skipped(type);
    add(List.of(), result);
  }

  void refused(Place place, Refusal refusal) {
    BatchResult result = new BatchResult();
    result.report(ReportedLine.refused(place.number(), place.text(), refusal));
    add(List.of(), result);
  }

  boolean isEmpty() {
    return queue.isEmpty();
  }

  /** A batch has each record once, so a second account of one waits for the next. */
  boolean addNextTo(LineBatch batch) {
    Ready next = queue.peek();
    if (next == null
        || (!next.lines().isEmpty() && batch.has(next.lines().get(0).records().get(0)))) {
      return false;
    }
    queue.remove();
    next.lines().stream().filter(line -> !batch.has(line.records().get(0))).forEach(batch::add);
    batch.result().with(next.result());
    return true;
  }
}
