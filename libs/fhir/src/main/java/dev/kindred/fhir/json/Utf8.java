package dev.kindred.fhir.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Refuses bytes that a lenient decoder would turn into other characters in silence. */
public final class Utf8 {
  private Utf8() {}

  /** Returns the same bytes if they are well-formed UTF-8 without a NUL. */
  public static byte[] checked(byte[] bytes) {
    boolean ascii = true;
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] == 0) {
        throw refusal(
            bytes,
            i,
            "a NUL character, which FHIR does not allow (UTF-16 text has them: send UTF-8)");
      }
      ascii &= bytes[i] > 0;
    }
    if (!ascii) {
      CharsetDecoder decoder = UTF_8.newDecoder();
      ByteBuffer in = ByteBuffer.wrap(bytes);
      CharBuffer out = CharBuffer.allocate(1024);
      CoderResult result;
      do {
        result = decoder.decode(in, out.clear(), true);
      } while (result.isOverflow());
      if (result.isError()) {
        throw refusal(
            bytes,
            in.position(),
            String.format(
                "the byte 0x%02X is not UTF-8; send UTF-8, or name the charset in Content-Type",
                bytes[in.position()]));
      }
    }
    return bytes;
  }

  private static Refusal refusal(byte[] bytes, int offset, String reason) {
    int line = 1;
    int lineStart = 0;
    for (int i = 0; i < offset; i++) {
      if (bytes[i] == '\n') {
        line++;
        lineStart = i + 1;
      }
    }
    return Refusal.of(
        400,
        IssueType.STRUCTURE,
        "Unreadable text at line " + line + ", column " + (offset - lineStart + 1) + ": " + reason);
  }
}
