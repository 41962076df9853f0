package dev.kindred.fhir.xml;

/**
 * Finds the tags in UTF-8 text. StAX judges the text, but tells neither where a tag starts nor how
 * it was spelt.
 */
final class Tags {
  enum Kind {
    START,
    EMPTY,
    END,
    DOCTYPE,
    NONE
  }

  private final byte[] text;
  private Kind kind = Kind.NONE;
  private int start;
  private int end;
  private int attributes;
  private int counted;
  private int line = 1;
  private int column = 1;

  Tags(byte[] text, int offset) {
    this.text = text;
    end = offset;
    counted = offset;
  }

  /** Moves to the next tag, past text, comments, CDATA sections and processing instructions. */
  Kind next() {
    for (int at = end; at < text.length; ) {
      if (text[at] != '<') {
        at++;
      } else if (has("<!--", at)) {
        at = after("-->", at + 4);
      } else if (has("<![CDATA[", at)) {
        at = after("]]>", at);
      } else if (has("<?", at)) {
        at = after("?>", at + 2);
      } else {
        kind = tag(at);
        return kind;
      }
    }
    return Kind.NONE;
  }

  private Kind tag(int at) {
    start = at;
    attributes = 0;
    byte quote = 0;
    for (end = at; end < text.length && (quote != 0 || text[end] != '>'); end++) {
      if (quote != 0) {
        quote = text[end] == quote ? 0 : quote;
      } else if (text[end] == '"' || text[end] == '\'') {
        quote = text[end];
        attributes++;
      }
    }
    end = Math.min(end + 1, text.length);
    if (has("<!", at)) {
      return Kind.DOCTYPE;
    }
    if (has("</", at)) {
      return Kind.END;
    }
    return has("/>", Math.max(at, end - 2)) ? Kind.EMPTY : Kind.START;
  }

  private boolean has(String ascii, int at) {
    for (int i = 0; i < ascii.length(); i++) {
      if (at + i >= text.length || text[at + i] != ascii.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private int after(String ascii, int from) {
    int at = from;
    while (at < text.length && !has(ascii, at)) {
      at++;
    }
    return at + ascii.length();
  }

  Kind kind() {
    return kind;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  /** Namespace declarations count too. */
  int attributes() {
    return attributes;
  }

  /** Where the tag starts. */
  TextPosition position() {
    for (; counted < start; counted++) {
      if (text[counted] == '\n' || (text[counted] == '\r' && text[counted + 1] != '\n')) {
        line++;
        column = 1;
      } else if ((text[counted] & 0xC0) != 0x80) {
        column++;
      }
    }
    return new TextPosition(line, column);
  }
}
