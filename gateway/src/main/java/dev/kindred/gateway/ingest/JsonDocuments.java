package dev.kindred.gateway.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.bulk.LineReader;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON that is not cut by lines: as a rule one Bundle of any size. It holds one entry at a
 * time, whose own bytes it hands on, so that a fault in an entry stays that entry's.
 */
final class JsonDocuments implements IngestBody.Reader {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .build();

  private final Recorder recorder;
  private final JsonParser parser;
  private final EntryIntake intake;
  private long entries;

  /** The members of the document so far, but for a Bundle's entries; null between documents. */
  private @Nullable ByteArrayOutputStream head;

  private @Nullable BundleScope bundle;
  private boolean inEntries;

  JsonDocuments(InputStream in, EntryIntake intake) throws IOException {
    this.recorder = new Recorder(in);
    this.parser = FACTORY.createParser(recorder);
    this.intake = intake;
  }

  @Override
  public boolean next(Runnable makeRoom) throws IOException {
    recorder.makeRoom = makeRoom;
    try {
      JsonToken token = parser.nextToken();
      if (token == null) {
        return false;
      }
      if (head == null) {
        begin(token);
      } else if (inEntries) {
        entry(token);
      } else if (token == JsonToken.END_OBJECT) {
        end(head);
      } else {
        member(head);
      }
      return true;
    } catch (JsonProcessingException fault) {
      throw JsonReader.malformed(fault, parser);
    }
  }

  private void begin(JsonToken token) {
    if (token != JsonToken.START_OBJECT) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Found JSON that is not an object; allowed: a Bundle, or NDJSON with one resource on each line");
    }
    head = new ByteArrayOutputStream();
    bundle = null;
  }

  private void member(ByteArrayOutputStream members) throws IOException {
    String name = parser.currentName();
    JsonToken value = parser.nextToken();
    if (name.equals("entry") && value == JsonToken.START_ARRAY) {
      // What stands before the entries already counts for them.
      ObjectNode before =
          JsonReader.read(closed(members)) instanceof ObjectNode object ? object : Json.object();
      if (before.path("resourceType").asText("Bundle").equals("Bundle")) {
        bundle = intake.open(before);
        inEntries = true;
        return;
      }
    }
    byte[] text = value();
    if (text == null || members.size() + text.length > Limits.BODY_BYTES) {
      throw tooLong();
    }
    members.writeBytes(
        ((members.size() == 0 ? "{" : ",") + Json.quote(name) + ":").getBytes(UTF_8));
    members.writeBytes(text);
  }

  private void entry(JsonToken token) throws IOException {
    inEntries = token != JsonToken.END_ARRAY;
    if (inEntries) {
      byte[] text = value();
      intake.entry(
          requireNonNull(bundle),
          Place.ofEntry(++entries),
          () -> {
            if (text == null) {
              throw tooLong();
            }
            return text;
          });
    }
  }

  private void end(ByteArrayOutputStream members) {
    byte[] text = closed(members);
    head = null;
    if (bundle == null) {
      intake.resource(Place.ofEntry(++entries), () -> text);
    } else {
      intake.close(bundle, RequestBody.requireType(JsonReader.read(text), "Bundle"));
    }
  }

  private static byte[] closed(ByteArrayOutputStream members) {
    byte[] text =
        members.size() == 0
            ? new byte[] {'{', 0}
            : Arrays.copyOf(members.toByteArray(), members.size() + 1);
    text[text.length - 1] = '}';
    return text;
  }

  /** The bytes of the value at whose start the parser is; null if they pass the limit. */
  private byte @Nullable [] value() throws IOException {
    recorder.from(parser.currentTokenLocation().getByteOffset());
    parser.skipChildren().finishToken();
    return recorder.upTo(parser.currentLocation().getByteOffset());
  }

  private static Refusal tooLong() {
    return Refusal.of(
        413,
        IssueType.TOO_LONG,
        "The resource is larger than the limit of " + (Limits.BODY_BYTES >> 20) + " MiB");
  }

  /** Keeps what the parser has read since an offset, up to the limit on a body. */
  private static final class Recorder extends FilterInputStream {
    private static final int BLOCK = 64 << 10;

    private Runnable makeRoom = () -> {};
    private byte[] kept = new byte[BLOCK];
    private int length;

    /** The offsets of the first byte that is kept, and of the first that is wanted. */
    private long first;

    private long wanted;

    Recorder(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int most) throws IOException {
      int count = in.read(into, offset, most);
      if (count > 0) {
        if (length + count > kept.length) {
          compact(count);
        }
        System.arraycopy(into, offset, kept, length, count);
        length += count;
      }
      return count;
    }

    private void compact(int more) {
      long unwanted =
          length > Limits.BODY_BYTES || wanted < first
              ? Math.max(0, length - BLOCK)
              : wanted - first;
      int rest = length - (int) unwanted;
      int size = Math.min(Math.max(BLOCK, 2 * (rest + more)), Limits.BODY_BYTES + 2 * BLOCK);
      if (rest > LineReader.LONG_LINE) {
        makeRoom.run();
      }
      kept = Arrays.copyOfRange(kept, (int) unwanted, (int) unwanted + size);
      first += unwanted;
      length = rest;
    }

    void from(long offset) {
      wanted = offset;
    }

    byte @Nullable [] upTo(long end) {
      long start = wanted;
      wanted = end;
      return start < first || end - start > Limits.BODY_BYTES
          ? null
          : Arrays.copyOfRange(kept, (int) (start - first), (int) (end - first));
    }
  }
}
