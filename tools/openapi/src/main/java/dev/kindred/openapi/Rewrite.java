package dev.kindred.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Rewrites the committed documents, unless that would break a client. */
public final class Rewrite {
  static final String BREAKING = "--accept-breaking";

  private Rewrite() {}

  /** Takes the root of the checkout, and then optionally {@code --accept-breaking}. */
  public static void main(String[] arguments) throws IOException {
    boolean accepted = arguments.length == 2 && arguments[1].equals(BREAKING);
    if (arguments.length != 1 && !accepted) {
      System.err.println("usage: tools/openapi/rewrite [" + BREAKING + "]");
      System.exit(2);
    }
    boolean refused = false;
    for (Document document : Document.allIn(Path.of(arguments[0]))) {
      List<String> breaks = rewrite(document, document.build(), accepted);
      if (!breaks.isEmpty()) {
        System.err.println(
            document.file() + " was not written, as these changes would break clients:");
        breaks.forEach(change -> System.err.println("  " + change));
        refused = true;
      }
    }
    if (refused) {
      System.err.println("Undo them, or pass " + BREAKING + ".");
      System.exit(1);
    }
  }

  /** Returns the changes that kept the document from being written. */
  static List<String> rewrite(Document document, JsonNode next, boolean accepted)
      throws IOException {
    List<String> breaks = accepted ? List.of() : Compatibility.breaks(document.committed(), next);
    if (breaks.isEmpty()) {
      document.write(next);
    }
    return breaks;
  }
}
