package dev.kindred.gateway.bulk;

import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into numbered lines, and passes over blank ones. It holds one line at a time. */
public final class LineReader {
  /** Before a line grows past this size, the caller gets to make room for it. */
  public static final int LONG_LINE = 1 << 20;

  private final InputStream in;
  private final byte[] block = new byte[64 << 10];
  private int position;
  private int filled;
  private long number;
  private boolean afterReturn;

  /**
   * A line without its end or a byte-order mark.
   *
   * @param text null if it passes the limit on a body
   */
  public record Line(long number, byte @Nullable [] text) {
    /** The text in UTF-8, or a refusal. */
    public byte[] decoded(NdjsonBody body) {
      return withinLimit(body.decode(withinLimit(text)));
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
  }

  public LineReader(InputStream in) {
    this.in = in;
  }

  public Optional<Line> next(Runnable makeRoom) throws IOException {
    while (fill()) {
      if (afterReturn && block[position] == '\n') {
        position++;
        afterReturn = false;
        continue;
      }
      number++;
      byte[] text = restOfLine(makeRoom);
      if (text == null || !isBlank(text)) {
        return Optional.of(new Line(number, text));
      }
    }
    return Optional.empty();
  }

  private byte @Nullable [] restOfLine(Runnable makeRoom) throws IOException {
    ByteArrayBuilder text = new ByteArrayBuilder(1024);
    long length = 0;
    boolean ended = false;
    while (!ended && fill()) {
      int end = position;
      while (end < filled && block[end] != '\n' && block[end] != '\r') {
        end++;
      }
      if (length <= LONG_LINE && length + end - position > LONG_LINE) {
        makeRoom.run();
      }
      length += end - position;
      if (length <= Limits.BODY_BYTES) {
        text.write(block, position, end - position);
      }
      ended = end < filled;
      afterReturn = ended && block[end] == '\r';
      position = ended ? end + 1 : end;
    }
    return length > Limits.BODY_BYTES ? null : withoutMark(text.toByteArray());
  }

  private boolean fill() throws IOException {
    if (position == filled) {
      position = 0;
      filled = in.read(block);
    }
    return filled > 0;
  }

  /** Files that were joined have a mark at the start of each. */
  private static byte[] withoutMark(byte[] text) {
    int mark = TextEncoding.markLength(text);
    return mark == 0 ? text : Arrays.copyOfRange(text, mark, text.length);
  }

  private static boolean isBlank(byte[] text) {
    for (byte character : text) {
      if (character != ' ' && character != '\t') {
        return false;
      }
    }
    return true;
  }
}
