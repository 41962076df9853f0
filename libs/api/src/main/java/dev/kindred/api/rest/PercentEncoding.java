package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** The escapes of URLs and forms, read strictly: a wrong one is refused, never replaced. */
public final class PercentEncoding {
  private static final String PLAIN_MARKS = "-._~:/,$@";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private PercentEncoding() {}

  public static String decode(String text) {
    if (text.indexOf('%') < 0 && text.indexOf(0) < 0) {
      return text;
    }
    byte[] source = text.getBytes(UTF_8);
    ByteBuffer bytes = ByteBuffer.allocate(source.length);
    for (int i = 0; i < source.length; i++) {
      byte next = source[i];
      if (next == '%') {
        if (i + 2 >= source.length
            || !HexFormat.isHexDigit(source[i + 1])
            || !HexFormat.isHexDigit(source[i + 2])) {
          throw refusal(
              text, "has a % that two hex digits do not follow; write a percent sign as %25");
        }
        next =
            (byte)
                (HexFormat.fromHexDigit(source[i + 1]) << 4
                    | HexFormat.fromHexDigit(source[i + 2]));
        i += 2;
      }
      if (next == 0) {
        throw refusal(text, "has a NUL character, which FHIR does not allow");
      }
      bytes.put(next);
    }
    return TextEncoding.decodeStrictly(bytes.flip(), UTF_8)
        .orElseThrow(() -> refusal(text, "is not UTF-8 once its % escapes are read"));
  }

  public static String encode(String text) {
    StringBuilder encoded = new StringBuilder(text.length() + 16);
    for (byte b : text.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || PLAIN_MARKS.indexOf(b) >= 0)) {
        encoded.append((char) b);
      } else {
        HEX.toHexDigits(encoded.append('%'), b);
      }
    }
    return encoded.toString();
  }

  /** Escapes the bytes beyond ASCII that a client sent raw, which arrive one to a character. */
  public static String ofRawBytes(String latin1) {
    if (isAscii(latin1)) {
      return latin1;
    }
    StringBuilder encoded = new StringBuilder();
    for (int i = 0; i < latin1.length(); i++) {
      char c = latin1.charAt(i);
      if (c < 0x80) {
        encoded.append(c);
      } else {
        HEX.toHexDigits(encoded.append('%'), (byte) c);
      }
    }
    return encoded.toString();
  }

  private static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return false;
      }
    }
    return true;
  }

  private static Refusal refusal(String text, String fault) {
    return Refusal.of(
        400, IssueType.INVALID, "The URL or form text " + Issue.quote(text) + " " + fault);
  }
}
