package dev.kindred.gateway.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.MediaType;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.gateway.bulk.LineReader;
import dev.kindred.gateway.bulk.NdjsonBody;
import dev.kindred.http.Offload;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Tells whether an ingest's body is NDJSON or one document, and reads it accordingly. */
record IngestBody(FhirRequest request, NdjsonBody packing) {
  private static final JsonFactory FACTORY = new JsonFactory();

  /** A body that is being read. */
  interface Reader {
    /** Hands on the next part, and says whether more may follow. This blocks. */
    boolean next(Runnable makeRoom) throws IOException;
  }

  static IngestBody of(FhirRequest request, boolean gzipEncoded) {
    String header = request.header("Content-Type").orElse("");
    MediaType media = MediaType.parse(header);
    if (media.name().startsWith("multipart/")) {
      throw Refusal.of(
          415,
          IssueType.NOT_SUPPORTED,
          "Content-Type: found %s; allowed: a Bundle or NDJSON as the body itself"
              .formatted(Issue.quote(header)));
    }
    return new IngestBody(
        request, new NdjsonBody(gzipEncoded || media.name().endsWith("gzip"), media.charset()));
  }

  Reader open(InputStream body, EntryIntake intake) throws IOException {
    BufferedInputStream in = packing.unpacked(body);
    byte[] start = NdjsonBody.start(in);
    String text = text(start);
    if (text.isEmpty() && start.length < 1024) {
      throw Refusal.of(400, IssueType.REQUIRED, "The body is empty; expected a Bundle or NDJSON");
    }
    boolean isForeign =
        TextEncoding.isWide(start)
            || (packing.charset().filter(charset -> !charset.equals(UTF_8)).isPresent()
                && isDocument(start));
    return text.startsWith("<") || isForeign
        ? whole(in, intake)
        : streamed(in, start, packing, intake);
  }

  private static Reader streamed(
      InputStream in, byte[] start, NdjsonBody packing, EntryIntake intake) throws IOException {
    if (isDocument(start)) {
      in.skipNBytes(TextEncoding.markLength(start));
      return new JsonDocuments(in, intake);
    }
    LineReader reader = new LineReader(in);
    return makeRoom -> {
      Optional<LineReader.Line> next = reader.next(makeRoom);
      next.ifPresent(
          line -> intake.resource(Place.ofLine(line.number()), () -> line.decoded(packing)));
      return next.isPresent();
    };
  }

  /** XML, and JSON in another encoding, are read at once and within the limit on a body. */
  private Reader whole(InputStream in, EntryIntake intake) {
    AtomicReference<@Nullable Reader> converted = new AtomicReference<>();
    return makeRoom -> {
      Reader reader = converted.get();
      if (reader == null) {
        reader = converted(in, intake, makeRoom);
        converted.set(reader);
      }
      return reader.next(makeRoom);
    };
  }

  private Reader converted(InputStream in, EntryIntake intake, Runnable makeRoom)
      throws IOException {
    byte[] first = in.readNBytes(LineReader.LONG_LINE);
    if (first.length == LineReader.LONG_LINE) {
      makeRoom.run();
    }
    byte[] bytes =
        new SequenceInputStream(new ByteArrayInputStream(first), in)
            .readNBytes(Limits.BODY_BYTES + 1);
    if (bytes.length > Limits.BODY_BYTES) {
      throw Refusal.of(
          413,
          IssueType.TOO_LONG,
          "The body is larger than the limit of "
              + (Limits.BODY_BYTES >> 20)
              + " MiB; only JSON in UTF-8 may be of any size");
    }
    byte[] utf8 = TextEncoding.toUtf8(bytes, packing.charset());
    byte[] start = NdjsonBody.start(new BufferedInputStream(new ByteArrayInputStream(utf8)));
    if (!text(start).startsWith("<")) {
      return streamed(
          new ByteArrayInputStream(utf8), start, new NdjsonBody(false, Optional.empty()), intake);
    }
    Offload.withRoom(
        utf8.length, () -> intake.xml(XmlReader.read(utf8, Definitions.of(request.release()))));
    return unused -> false;
  }

  /**
   * Where short lines follow each other, a Bundle is one of them, and a broken one stops no other.
   */
  private static boolean isDocument(byte[] start) throws IOException {
    int mark = TextEncoding.markLength(start);
    boolean isBundle = false;
    try (JsonParser parser = FACTORY.createParser(start, mark, start.length - mark)) {
      parser.nextToken();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        if (name.equals("resourceType")) {
          isBundle = parser.getText().equals("Bundle");
          break;
        }
        isBundle |= name.equals("entry");
        parser.skipChildren();
      }
    } catch (JsonProcessingException cutShort) {
      return isBundle || NdjsonBody.isOneDocument(start);
    }
    List<String> lines = text(start).lines().limit(2).toList();
    return (isBundle && (lines.size() == 1 || !lines.get(0).strip().endsWith("}")))
        || NdjsonBody.isOneDocument(start);
  }

  private static String text(byte[] start) {
    return new String(start, UTF_8).replace("\uFEFF", "").strip();
  }
}
