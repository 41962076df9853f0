package dev.kindred.pedigree.drawing;

import dev.kindred.pedigree.family.Ailment;
import java.util.List;

/** The fill of each condition, set side by side in as few lines as the width allows. */
final class Legend {
  static final int MOST = 200;

  private static final int SWATCH = 18;
  private static final int INDENT = SWATCH + 7;
  private static final int GAP = 20;

  private Legend() {}

  /** What stands under a symbol: the condition's name if two lines hold it, or else a letter. */
  static String shortName(int condition, Ailment ailment) {
    String name = name(ailment);
    return Lettering.wrap(name, Caption.WIDEST, 3).size() < 3
        ? name
        : "[" + Fills.letter(condition) + "]";
  }

  private static String name(Ailment ailment) {
    String text = Lettering.clean(ailment.concept().text());
    return text.isEmpty() ? "unnamed condition" : text;
  }

  /** Returns the y of its lower edge. */
  static int draw(Svg svg, List<Ailment> ailments, int left, double right, int top) {
    double x = left;
    int y = top;
    int bottom = top;
    for (int i = 0; i < Math.min(ailments.size(), MOST); i++) {
      String name = name(ailments.get(i));
      String brief = shortName(i, ailments.get(i));
      List<String> lines =
          Lettering.wrap(brief.equals(name) ? name : brief + " " + name, right - left - INDENT, 4);
      double width = INDENT + lines.stream().mapToDouble(Lettering::width).max().orElse(0);
      if (x > left && x + width > right) {
        x = left;
        y = bottom;
      }
      svg.open("g").set("class", "legend").enter();
      svg.open("rect")
          .set("x", x)
          .set("y", y)
          .set("width", SWATCH)
          .set("height", SWATCH)
          .set("fill", Fills.paint(i))
          .set("stroke", Svg.INK)
          .end();
      for (int line = 0; line < lines.size(); line++) {
        svg.leftAligned(x + INDENT, y + 13.0 + line * Lettering.LINE, lines.get(line), Svg.INK);
      }
      svg.close("g");
      x = Math.rint(x + width + GAP);
      bottom = Math.max(bottom, y + 12 + lines.size() * Lettering.LINE);
    }
    if (ailments.size() > MOST) {
      bottom += Lettering.LINE;
      svg.leftAligned(left, bottom - 3, "and " + (ailments.size() - MOST) + " more", Svg.INK);
    }
    return bottom;
  }
}
