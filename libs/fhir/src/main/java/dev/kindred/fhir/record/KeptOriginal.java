package dev.kindred.fhir.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The end of a {@link StoredBody} that also holds the record as its client wrote it in another
 * release: {@code …,"@original":{…},"@kept":"r4 312"}}. The number is where the R5 members end, so
 * that either form is cut out unparsed. The whole stays JSON, which an import compares in SQL.
 */
record KeptOriginal(String segment, int r5End, int start, int end) {
  private static final byte[] ORIGINAL = "\"@original\":".getBytes(UTF_8);

  /** No element has this name, and inside a string the quotes would be escaped. */
  private static final byte[] MARK = ",\"@kept\":\"".getBytes(UTF_8);

  private static final int MAX_NOTE_LENGTH = 24;

  static byte[] appended(byte[] r5, Release release, byte[] original) {
    int r5End = r5.length - 1;
    byte[] note = (release.segment() + " " + r5End + "\"}").getBytes(UTF_8);
    ByteBuffer whole =
        ByteBuffer.allocate(start(r5End) + original.length + MARK.length + note.length)
            .put(r5, 0, r5End);
    if (r5End > 1) {
      whole.put((byte) ',');
    }
    return whole.put(ORIGINAL).put(original).put(MARK).put(note).array();
  }

  /** Null for a body that is R5 alone, as nearly all are. */
  static @Nullable KeptOriginal in(byte[] stored) {
    int close = stored.length - 2;
    if (stored[close] != '"') {
      return null;
    }
    int note = close;
    while (note > MARK.length && close - note < MAX_NOTE_LENGTH && stored[note - 1] != '"') {
      note--;
    }
    int mark = note - MARK.length;
    if (mark < 0 || !Arrays.equals(stored, mark, note, MARK, 0, MARK.length)) {
      return null;
    }
    String[] parts = new String(stored, note, close - note, UTF_8).split(" ", 2);
    int r5End = Integer.parseInt(parts[1]);
    return new KeptOriginal(parts[0], r5End, start(r5End), mark);
  }

  private static int start(int r5End) {
    return r5End + (r5End > 1 ? 1 : 0) + ORIGINAL.length;
  }

  Release release() {
    return Arrays.stream(Release.values())
        .filter(each -> each.segment().equals(segment))
        .findFirst()
        .orElseThrow();
  }

  ObjectNode tree(byte[] stored) {
    return JsonReader.readTrusted(Arrays.copyOfRange(stored, start, end));
  }
}
