package dev.kindred.fhir.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns bytes into text, and refuses those that a lenient decoder would change in silence. A body's
 * encoding is the one that its first bytes show, or else that of the charset parameter, or else
 * that of its XML declaration (RFC 7303, section 3.2).
 */
public final class TextEncoding {
  private static final byte[] UTF_8_MARK = "\uFEFF".getBytes(UTF_8);
  private static final int MAX_DECLARATION_LENGTH = 1000;
  private static final Pattern DECLARED =
      Pattern.compile("<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([^\"'>]*)");

  private TextEncoding() {}

  /** The text, without a byte-order mark. */
  public static String decode(byte[] body, Optional<Charset> parameter) {
    byte[] utf8 = requireUtf8(toUtf8(body, parameter));
    return new String(utf8, markLength(utf8), utf8.length - markLength(utf8), UTF_8);
  }

  /** Nothing if the bytes are not text in that charset; the buffer then stands at the fault. */
  public static Optional<String> decodeStrictly(ByteBuffer bytes, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(bytes).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  /** The length of the byte-order mark at the start, or 0. */
  public static int markLength(byte[] utf8) {
    return utf8.length > 2 && Arrays.equals(utf8, 0, 3, UTF_8_MARK, 0, 3) ? 3 : 0;
  }

  /** Whether it starts with half of an ASCII character, or with a byte-order mark of UTF-16. */
  public static boolean isWide(byte[] start) {
    return start.length >= 2
        && (start[0] == 0 || start[1] == 0 || (start[0] & start[1] & 0xFE) == 0xFE);
  }

  public static byte[] toUtf8(byte[] body, Optional<Charset> parameter) {
    Optional<Charset> evident = evident(body);
    if (evident.isPresent()) {
      return converted(body, evident.get(), "The body's start");
    }
    Optional<Charset> declared = declared(body);
    if (parameter.isEmpty()) {
      return converted(body, declared.orElse(UTF_8), "The XML declaration");
    }
    byte[] text = converted(body, parameter.get(), "Content-Type");
    // UTF-8 proves itself; two other encodings can both fit, and give different letters.
    if (!parameter.get().equals(UTF_8)
        && !declared.orElse(UTF_8).equals(UTF_8)
        && !declared.equals(parameter)
        && !Arrays.equals(text, converted(body, declared.orElseThrow(), "The XML declaration"))) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Content-Type names the charset %s, but the XML declaration names %s; name the body's real encoding in both"
              .formatted(parameter.get().name(), declared.orElseThrow().name()));
    }
    return text;
  }

  private static byte[] converted(byte[] body, Charset charset, String source) {
    if (charset.equals(UTF_8)) {
      return body;
    }
    boolean singleByte = charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1;
    if (singleByte
        && decodeStrictly(ByteBuffer.wrap(body), UTF_8)
            .filter(text -> text.length() < body.length)
            .isPresent()) {
      // Some HTTP libraries add ISO-8859-1 unasked; believing them would store "Ã©" for "é".
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "%s names the charset %s, but the body looks like UTF-8; send charset=utf-8"
              .formatted(source, charset.name()));
    }
    ByteBuffer bytes = ByteBuffer.wrap(body);
    Optional<String> text = decodeStrictly(bytes, charset);
    if (text.isEmpty()) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "The body is not valid " + charset.name() + " text at byte " + (bytes.position() + 1));
    }
    return text.get().getBytes(UTF_8);
  }

  /** By a byte-order mark, or by how the "<" that starts XML is written. */
  private static Optional<Charset> evident(byte[] body) {
    int start = body.length < 4 ? 1 : ByteBuffer.wrap(body).getInt();
    return Optional.ofNullable(
        switch (start) {
          case 0x0000FEFF, 0x0000003C -> Charset.forName("UTF-32BE");
          case 0xFFFE0000, 0x3C000000 -> Charset.forName("UTF-32LE");
          default ->
              switch (start >>> 16) {
                case 0xEFBB -> UTF_8;
                case 0xFEFF, 0xFFFE -> StandardCharsets.UTF_16;
                case 0x003C -> StandardCharsets.UTF_16BE;
                case 0x3C00 -> StandardCharsets.UTF_16LE;
                default -> null;
              };
        });
  }

  private static Optional<Charset> declared(byte[] body) {
    if (body.length == 0 || body[0] != '<') {
      return Optional.empty();
    }
    Matcher declaration =
        DECLARED.matcher(
            new String(
                body,
                0,
                Math.min(body.length, MAX_DECLARATION_LENGTH),
                StandardCharsets.ISO_8859_1));
    if (!declaration.lookingAt()) {
      return Optional.empty();
    }
    // XML that was built as a string often says UTF-16 and is then sent as UTF-8.
    return Optional.of(charset(declaration.group(1), "The XML declaration"))
        .filter(charset -> !charset.name().matches("UTF-(16|32).*"));
  }

  public static Charset charset(String name, String source) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw Refusal.of(
          415,
          IssueType.NOT_SUPPORTED,
          "%s: found the charset %s; allowed: UTF-8, UTF-16, ISO-8859-1"
              .formatted(source, Issue.quote(name)));
    }
  }

  /** Returns the same bytes if they are well-formed UTF-8 without a NUL. */
  public static byte[] requireUtf8(byte[] bytes) {
    boolean ascii = true;
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] == 0) {
        throw unreadable(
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
        throw unreadable(
            bytes,
            in.position(),
            String.format(
                "the byte 0x%02X is not UTF-8; send UTF-8, or name the charset in Content-Type",
                bytes[in.position()]));
      }
    }
    return bytes;
  }

  private static Refusal unreadable(byte[] bytes, int offset, String reason) {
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
