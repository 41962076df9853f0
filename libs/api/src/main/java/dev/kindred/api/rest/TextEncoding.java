package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Brings a body into UTF-8. Its encoding is the one that its first bytes show, or else that of the
 * charset parameter, or else that of its XML declaration (RFC 7303, section 3.2).
 */
public final class TextEncoding {
  private static final int MAX_DECLARATION_LENGTH = 1000;
  private static final Pattern DECLARED =
      Pattern.compile("<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([^\"'>]*)");

  private TextEncoding() {}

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
          "Content-Type names the charset "
              + parameter.get().name()
              + ", but the XML declaration names "
              + declared.orElseThrow().name()
              + "; name the body's real encoding in both");
    }
    return text;
  }

  private static byte[] converted(byte[] body, Charset charset, String source) {
    if (charset.equals(UTF_8)) {
      return body;
    }
    boolean singleByte = charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1;
    if (singleByte && hasUtf8Sequences(body)) {
      // Some HTTP libraries add ISO-8859-1 unasked; believing them would store "Ã©" for "é".
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          source
              + " names the charset "
              + charset.name()
              + ", but the body looks like UTF-8; send charset=utf-8");
    }
    ByteBuffer bytes = ByteBuffer.wrap(body);
    try {
      return charset.newDecoder().decode(bytes).toString().getBytes(UTF_8);
    } catch (CharacterCodingException e) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "The body is not valid " + charset.name() + " text at byte " + (bytes.position() + 1));
    }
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

  static Charset charset(String name, String source) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw Refusal.of(
          415,
          IssueType.NOT_SUPPORTED,
          source
              + ": found the charset "
              + Issue.quote(name)
              + "; allowed: UTF-8, UTF-16, ISO-8859-1");
    }
  }

  private static boolean hasUtf8Sequences(byte[] body) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).length() < body.length;
    } catch (CharacterCodingException e) {
      return false;
    }
  }
}
