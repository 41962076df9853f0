package dev.kindred.store.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.kindred.http.Buffers;
import io.vertx.core.buffer.Buffer;
import io.vertx.mutiny.sqlclient.Row;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Shortens a body for its row, by a code for each of FHIR's commonest phrases. The first migration
 * has the format and the phrases, which therefore never change.
 */
public final class PackedBody {
  private static final int MAX_PACKED_LENGTH = 2000;
  private static final int MAX_PLAIN_LENGTH = 0xffff;
  private static final int HEADER = 3;
  private static final int SHORT_CODES = 30;
  private static final byte ESCAPE = 1;
  private static final int FIRST_SHORT_CODE = 2;
  private static final int FIRST_ESCAPED_CODE = 33;

  static final List<String> PHRASES = readPhrases();
  private static final byte[][] BYTES =
      PHRASES.stream().map(phrase -> phrase.getBytes(UTF_8)).toArray(byte[][]::new);

  /**
   * Each phrase starts with a quote. These are their numbers by the byte after it, the longest
   * first.
   */
  private static final int[][] BY_SECOND_BYTE =
      IntStream.range(0, 256)
          .mapToObj(
              second ->
                  IntStream.range(0, BYTES.length)
                      .filter(phrase -> BYTES[phrase][1] == second)
                      .boxed()
                      .sorted(Comparator.comparingInt(phrase -> -BYTES[phrase].length))
                      .mapToInt(Integer::intValue)
                      .toArray())
          .toArray(int[][]::new);

  private PackedBody() {}

  private static List<String> readPhrases() {
    try (InputStream migration =
        PackedBody.class.getResourceAsStream("/db/migration/V1__bodies.sql")) {
      String sql = new String(requireNonNull(migration).readAllBytes(), UTF_8);
      return List.of(sql.split("\\$phrases\\$", -1)[1].strip().split("\\s+", -1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The column's value for a body. */
  public static Buffer of(byte[] json) {
    return Buffers.around(packed(json));
  }

  /** The body in a column, or null for a deletion. */
  public static byte @Nullable [] in(Row row, int column) {
    Buffer stored = row.getDelegate().getBuffer(column);
    return stored == null ? null : unpacked(stored.getBytes());
  }

  static byte[] packed(byte[] json) {
    if (json.length > MAX_PLAIN_LENGTH) {
      return json;
    }
    byte[] packed = new byte[HEADER + Math.min(json.length, MAX_PACKED_LENGTH)];
    packed[1] = (byte) (json.length >> 8);
    packed[2] = (byte) json.length;
    int length = HEADER;
    for (int at = 0; at < json.length; ) {
      if (length + 2 > MAX_PACKED_LENGTH || isCode(json[at])) {
        return json;
      }
      int phrase = json[at] == '"' ? phraseAt(json, at) : -1;
      if (phrase < 0) {
        packed[length++] = json[at];
      } else if (phrase < SHORT_CODES) {
        packed[length++] = (byte) (FIRST_SHORT_CODE + phrase);
      } else {
        packed[length++] = ESCAPE;
        packed[length++] = (byte) (FIRST_ESCAPED_CODE + phrase - SHORT_CODES);
      }
      at += phrase < 0 ? 1 : BYTES[phrase].length;
    }
    return length < json.length ? Arrays.copyOf(packed, length) : json;
  }

  private static int phraseAt(byte[] json, int at) {
    if (at + 1 < json.length) {
      for (int phrase : BY_SECOND_BYTE[json[at + 1] & 0xff]) {
        int length = BYTES[phrase].length;
        if (at + length <= json.length
            && Arrays.equals(json, at, at + length, BYTES[phrase], 0, length)) {
          return phrase;
        }
      }
    }
    return -1;
  }

  static byte[] unpacked(byte[] stored) {
    if (stored[0] != 0) {
      return stored;
    }
    byte[] json = new byte[(stored[1] & 0xff) << 8 | (stored[2] & 0xff)];
    int length = 0;
    for (int at = HEADER; at < stored.length; at++) {
      byte next = stored[at];
      if (isCode(next)) {
        byte[] phrase =
            BYTES[
                next == ESCAPE
                    ? stored[++at] - FIRST_ESCAPED_CODE + SHORT_CODES
                    : next - FIRST_SHORT_CODE];
        System.arraycopy(phrase, 0, json, length, phrase.length);
        length += phrase.length;
      } else {
        json[length++] = next;
      }
    }
    if (length != json.length) {
      throw new IllegalStateException("a packed body is shorter than it says");
    }
    return json;
  }

  private static boolean isCode(byte value) {
    return value >= 0 && value < ' ';
  }
}
