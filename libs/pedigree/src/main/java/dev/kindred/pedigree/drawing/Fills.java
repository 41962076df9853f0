package dev.kindred.pedigree.drawing;

import java.util.List;

/** A letter and a pattern for each condition. The patterns differ in shape, not only in colour. */
final class Fills {
  /** The first is solid, and each of the others is a path on a tile of six by six. */
  private static final List<String> TILES =
      List.of(
          "M0 0h6v6H0z",
          "M0 0h2L0 2zM6 0v2L2 6H0z",
          "M1.5 3a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0",
          "M0 2h6v2H0z",
          "M0 0h3v6h3V3H0z",
          "M2 0h2v6H2z",
          "M6 0H4l2 2zM0 0v2l4 4h2z",
          "M0 0h6v1H1v5H0z",
          "M0 6l3-5 3 5z",
          "M0 0h6v6H0zM2 2v2h2V2z");

  private static final List<String> COLOURS =
      List.of("#333", "#0b4f8a", "#9a2a00", "#0a5c36", "#5b2a86");

  private Fills() {}

  /** A to Z, then AA, as a spreadsheet counts. */
  static String letter(int condition) {
    return (condition < 26 ? "" : letter(condition / 26 - 1)) + (char) ('A' + condition % 26);
  }

  /** Conditions that the legend has no room for share a grey. */
  static String paint(int condition) {
    return condition == 0
        ? COLOURS.get(0)
        : condition < Legend.MAX_COUNT ? "url(#kindred-fill-" + condition + ")" : "#bbb";
  }

  static void define(Svg svg, int conditions) {
    for (int i = 1; i < Math.min(conditions, Legend.MAX_COUNT); i++) {
      boolean lettered = i >= TILES.size();
      String colour = COLOURS.get(i % COLOURS.size());
      svg.open("pattern")
          .set("id", "kindred-fill-" + i)
          .set("width", lettered ? 2 + 7 * letter(i).length() : 6)
          .set("height", lettered ? 9 : 6)
          .set("font-size", 8)
          .set("patternUnits", "userSpaceOnUse")
          .enter();
      // Once the shapes run out, the condition's letter is the pattern.
      if (lettered) {
        svg.leftAligned(1, 7.5, letter(i), colour);
      } else {
        svg.open("path").set("d", TILES.get(i)).set("fill", colour).end();
      }
      svg.close("pattern");
    }
  }
}
