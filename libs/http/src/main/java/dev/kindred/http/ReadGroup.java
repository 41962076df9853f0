package dev.kindred.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpConnection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * The form in which reads travel to a service together, at {@code InternalRoutes#READS}.
 *
 * <p>The request has, for each read, a line with its URL, a line for each header and an empty line.
 * The reply has a frame for each, in the order in which they end: four integers (the read's place,
 * the status and two lengths), the headers in the same form, and the body.
 */
public final class ReadGroup {
  public static final int MAX_READS = 16;

  /** The length of the four integers. */
  public static final int FRAME_START = 4 * Integer.BYTES;

  private ReadGroup() {}

  /** One read's part of the request. */
  public static String read(String uri, Map<String, String> headers) {
    return line(uri) + '\n' + lines(headers) + '\n';
  }

  public static List<RawRequest> reads(byte[] request, HttpConnection connection) {
    String text = new String(request, UTF_8);
    List<RawRequest> reads = new ArrayList<>();
    for (int at = 0; at < text.length(); ) {
      int end = text.indexOf('\n', at);
      if (end < 0 || reads.size() == MAX_READS) {
        throw malformed();
      }
      String uri = text.substring(at, end);
      int mark = uri.indexOf('?');
      MultiMap headers = MultiMap.caseInsensitiveMultiMap();
      at = readLines(text, end + 1, headers::add) + 1;
      reads.add(
          mark < 0
              ? new RawRequest("GET", uri, null, headers, connection, null)
              : new RawRequest(
                  "GET",
                  uri.substring(0, mark),
                  uri.substring(mark + 1),
                  headers,
                  connection,
                  null));
    }
    return reads;
  }

  /** All of a reply's frame but its body. */
  public static byte[] head(int place, FhirReply reply) {
    byte[] headers = lines(reply.headers()).getBytes(UTF_8);
    return ByteBuffer.allocate(FRAME_START + headers.length)
        .putInt(place)
        .putInt(reply.status())
        .putInt(headers.length)
        .putInt(reply.body().length)
        .put(headers)
        .array();
  }

  /** The integers with which a frame starts. */
  public record Start(int place, int status, int headersLength, int bodyLength) {
    public static Start of(byte[] bytes) {
      ByteBuffer numbers = ByteBuffer.wrap(bytes);
      return new Start(numbers.getInt(), numbers.getInt(), numbers.getInt(), numbers.getInt());
    }
  }

  public static void readHeaders(byte[] headers, BiConsumer<String, String> each) {
    readLines(new String(headers, UTF_8), 0, each);
  }

  private static String lines(Map<String, String> headers) {
    StringBuilder text = new StringBuilder(256);
    headers.forEach(
        (name, value) -> text.append(name).append(':').append(line(value)).append('\n'));
    return text.toString();
  }

  private static String line(String text) {
    if (text.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("a URL or a header has a line break");
    }
    return text;
  }

  /** Reads headers up to an empty line or the end, and returns that place. */
  private static int readLines(String text, int from, BiConsumer<String, String> each) {
    int at = from;
    while (at < text.length() && text.charAt(at) != '\n') {
      int colon = text.indexOf(':', at);
      int end = text.indexOf('\n', at);
      if (colon < 0 || end < colon) {
        throw malformed();
      }
      each.accept(text.substring(at, colon), text.substring(colon + 1, end));
      at = end + 1;
    }
    return at;
  }

  private static Refusal malformed() {
    return Refusal.of(
        400, IssueType.STRUCTURE, "This route takes only the gateway's groups of reads");
  }
}
