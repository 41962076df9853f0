package dev.kindred.fhir.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * XML as UTF-8. StAX's writer leaves line ends and tabs in attributes as they are, and every reader
 * then turns them into spaces.
 */
final class Markup {
  private static final int FIRST_CAPACITY = 16 << 10;

  private final byte[] bytes;
  private int length;

  private Markup(int capacity) {
    bytes = new byte[capacity];
  }

  /** A long text is only measured at first, and then written again: so it is never copied. */
  static byte[] of(Consumer<Markup> writing) {
    Markup first = new Markup(FIRST_CAPACITY);
    writing.accept(first);
    if (first.length <= FIRST_CAPACITY) {
      return Arrays.copyOf(first.bytes, first.length);
    }
    Markup whole = new Markup(first.length);
    writing.accept(whole);
    return whole.bytes;
  }

  /** What stands for a character that cannot be in an attribute as it is. */
  static @Nullable String reference(int character) {
    return switch (character) {
      case '&' -> "&amp;";
      case '<' -> "&lt;";
      case '>' -> "&gt;";
      case '"' -> "&quot;";
      case '\t' -> "&#9;";
      case '\n' -> "&#10;";
      case '\r' -> "&#13;";
      default -> null;
    };
  }

  Markup ascii(String text) {
    for (int i = 0; i < text.length(); i++) {
      put(text.charAt(i));
    }
    return this;
  }

  void utf8(byte[] text, int start, int end) {
    for (int i = start; i < end; i++) {
      put(text[i]);
    }
  }

  void attribute(String name, String value) {
    ascii(" ").ascii(name).ascii("=\"");
    text(value);
    put('"');
  }

  void text(String value) {
    for (int i = 0; i < value.length(); ) {
      int point = value.codePointAt(i);
      i += Character.charCount(point);
      String reference = reference(point);
      if (reference != null) {
        ascii(reference);
      } else if (point < ' '
          || (point >= 0xD800 && point <= 0xDFFF)
          || point == 0xFFFE
          || point == 0xFFFF) {
        // No valid record has these, but an outcome may quote them.
        ascii(String.format("\\u%04x", point));
      } else if (point < 0x80) {
        put(point);
      } else {
        byte[] encoded = Character.toString(point).getBytes(UTF_8);
        utf8(encoded, 0, encoded.length);
      }
    }
  }

  private void put(int value) {
    if (length < bytes.length) {
      bytes[length] = (byte) value;
    }
    length++;
  }
}
