package dev.kindred.gateway.bulk;

import dev.kindred.api.bulk.LineTarget;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Services;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;

/** The lines of {@code $import}, which go to their services as they are. */
record ImportFeed(Services services, NdjsonBody body) implements Feed {
  @Override
  public Lines open(InputStream in) throws IOException {
    LineReader reader = body.open(in);
    return batch -> {
      Optional<LineReader.Line> next = reader.next(batch::makeRoomForLongLine);
      next.ifPresent(line -> add(line, batch));
      return next.isPresent();
    };
  }

  private void add(LineReader.Line line, LineBatch batch) {
    try {
      byte[] text = line.decoded(body);
      Optional<LineTarget> target = LineTarget.of(text);
      batch.add(
          new LineBatch.Line(
              line.number(),
              target.map(LineTarget::type).orElse(StoredType.FAMILY_MEMBER_HISTORY),
              text,
              target.stream()
                  .map(record -> record.type().fhirName() + "/" + record.id())
                  .toList()));
    } catch (Refusal refusal) {
      batch.result().report(ReportedLine.refused(line.number(), refusal));
    }
  }

  @Override
  public Uni<BatchResult> send(LineBatch batch) {
    return batch.send(services, BulkRoutes.IMPORT_BATCH, batch.takeLines(), Map.of());
  }
}
