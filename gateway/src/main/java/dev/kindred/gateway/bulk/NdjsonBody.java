package dev.kindred.gateway.bulk;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import dev.kindred.api.bulk.ImportLine;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.GzipCodec;
import dev.kindred.api.rest.MediaType;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Optional;

/** How the body of an import is packed and encoded, by its headers and its first bytes. */
public record NdjsonBody(boolean gzipped, Optional<Charset> charset) {
  private static final int LOOK_AHEAD = 16 << 10;
  private static final JsonFactory FACTORY = new JsonFactory();

  /** A gzip file may be compressed once more on its way. */
  private static final int MAX_LAYERS = 2;

  /** Any media type will do that does not name another format: few tools know NDJSON's. */
  public static NdjsonBody of(FhirRequest request, boolean gzipEncoded) {
    String header = request.header("Content-Type").orElse("");
    MediaType media = MediaType.parse(header);
    if (media.name().startsWith("multipart/") || media.name().contains("xml")) {
      throw Refusal.of(
          415,
          IssueType.NOT_SUPPORTED,
          "Content-Type: found %s; allowed: application/fhir+ndjson or application/gzip. %s"
              .formatted(Issue.quote(header), ImportLine.NOTHING_IS_FETCHED));
    }
    Optional<Charset> charset = media.charset();
    if (charset.isPresent() && !new String(new byte[] {'{', '\n'}, charset.get()).equals("{\n")) {
      throw wide();
    }
    return new NdjsonBody(gzipEncoded || media.name().endsWith("gzip"), charset);
  }

  /** Reads the first bytes, and so may block. */
  public LineReader open(InputStream body) throws IOException {
    BufferedInputStream in = unpacked(body);
    byte[] start = start(in);
    if (TextEncoding.isWide(start)) {
      throw wide();
    }
    if (isOneDocument(start)) {
      // Some of its lines might pass for records, such as those of contained resources.
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "The body starts with JSON that spans several lines; allowed: NDJSON, with one whole resource on each line. "
              + ImportLine.NOTHING_IS_FETCHED);
    }
    return new LineReader(in);
  }

  /** The body without its layers of gzip. This may block. */
  public BufferedInputStream unpacked(InputStream body) throws IOException {
    BufferedInputStream in = new BufferedInputStream(body);
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
      if (GzipCodec.isGzip(peek(in, 2)) || (gzipped && layer == 0)) {
        in = new BufferedInputStream(GzipCodec.unpacking(in));
      }
    }
    return in;
  }

  /** The first bytes, which are left to be read. */
  public static byte[] start(BufferedInputStream in) throws IOException {
    return peek(in, LOOK_AHEAD);
  }

  private static byte[] peek(BufferedInputStream in, int count) throws IOException {
    in.mark(count);
    byte[] bytes = in.readNBytes(count);
    in.reset();
    return bytes;
  }

  /** Whether the first JSON value spans several lines. */
  public static boolean isOneDocument(byte[] start) throws IOException {
    // Unlike the ordinary one, this parser takes the end of what it has for a pause.
    try (JsonParser parser = FACTORY.createNonBlockingByteArrayParser()) {
      ((ByteArrayFeeder) parser).feedInput(start, 0, start.length);
      JsonToken token = parser.nextToken();
      int firstLine = parser.currentLocation().getLineNr();
      while (token != JsonToken.NOT_AVAILABLE && !parser.getParsingContext().inRoot()) {
        token = parser.nextToken();
      }
      // A first line that is merely cut short swallows at most the second.
      int leastBreaks = token == JsonToken.NOT_AVAILABLE ? 3 : 1;
      return parser.currentLocation().getLineNr() - firstLine >= leastBreaks
          && (token != JsonToken.NOT_AVAILABLE || start.length == LOOK_AHEAD);
    } catch (JsonProcessingException e) {
      return false;
    }
  }

  private static Refusal wide() {
    return Refusal.of(
        415,
        IssueType.NOT_SUPPORTED,
        "The body is in UTF-16 or another wide encoding; allowed: UTF-8, as NDJSON prescribes");
  }

  /** A line in UTF-8. */
  public byte[] decode(byte[] line) {
    return charset.isEmpty() ? line : TextEncoding.toUtf8(line, charset);
  }
}
