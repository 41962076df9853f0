package dev.kindred.pedigree;

import dev.kindred.pedigree.drawing.TextMetrics;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** A drawing read back from its SVG, as boxes and lines. */
final class Picture {
  private record Box(String name, Rectangle2D area) {}

  private record Stroke(Node group, Line2D line) {}

  /** The symbols by the id of their person. */
  final Map<String, Rectangle2D> symbols = new LinkedHashMap<>();

  final List<Element> elements = new ArrayList<>();
  final List<String> texts = new ArrayList<>();

  private final List<Box> boxes = new ArrayList<>();
  private final List<Stroke> strokes = new ArrayList<>();
  private final Rectangle2D page;

  Picture(Pedigree pedigree, Pedigree.Options options) throws Exception {
    Element root =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(pedigree.render("svg", options).body()))
            .getDocumentElement();
    page = new Rectangle2D.Double(0, 0, number(root, "width"), number(root, "height"));
    walk(root, 0, 0, TextMetrics.SIZE);
  }

  private void walk(Element element, double left, double top, double inherited) {
    elements.add(element);
    double x = left;
    double y = top;
    double size = element.hasAttribute("font-size") ? number(element, "font-size") : inherited;
    if (element.hasAttribute("data-person")) {
      String[] at = element.getAttribute("transform").split("[( )]", -1);
      x = Double.parseDouble(at[1]);
      y = Double.parseDouble(at[2]);
      Rectangle2D symbol = new Rectangle2D.Double(x - 17, y - 17, 34, 34);
      if (symbols.put(element.getAttribute("data-person"), symbol) != null) {
        throw new AssertionError("Drawn twice: " + element.getAttribute("data-person"));
      }
      boxes.add(new Box(element.getAttribute("data-person"), symbol));
    } else if (element.getTagName().equals("line")) {
      strokes.add(
          new Stroke(
              element.getParentNode(),
              new Line2D.Double(
                  number(element, "x1"),
                  number(element, "y1"),
                  number(element, "x2"),
                  number(element, "y2"))));
    } else if (element.getTagName().equals("text")) {
      text(element, x + number(element, "x"), y + number(element, "y"), size);
    }
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element inner && !inner.getTagName().equals("defs")) {
        walk(inner, x, y, size);
      }
    }
  }

  private void text(Element element, double x, double baseline, double size) {
    String text = element.getTextContent();
    texts.add(text);
    double width = TextMetrics.width(text) * size / TextMetrics.SIZE;
    double left = element.getAttribute("text-anchor").equals("middle") ? x - width / 2 : x;
    // The question mark of twins stands in the fork of their lines.
    if (!text.equals("?")) {
      boxes.add(new Box(text, new Rectangle2D.Double(left, baseline - 0.8 * size, width, size)));
    }
  }

  private static double number(Element element, String name) {
    return Double.parseDouble(element.getAttribute(name));
  }

  long count(String cssClass) {
    return elements.stream()
        .filter(element -> element.getAttribute("class").equals(cssClass))
        .count();
  }

  /** Symbols and labels that touch each other or a line, or leave the page. */
  List<String> collisions() {
    List<String> found = new ArrayList<>();
    for (int i = 0; i < boxes.size(); i++) {
      Box box = boxes.get(i);
      if (!page.contains(box.area)) {
        found.add(box + " leaves the page");
      }
      boxes.subList(0, i).stream()
          .filter(other -> other.area.intersects(box.area))
          .forEach(other -> found.add(box + " overlaps " + other));
      strokes.stream()
          .filter(stroke -> stroke.line.intersects(box.area))
          .forEach(stroke -> found.add(stroke.line.getBounds2D() + " runs through " + box));
    }
    return found;
  }

  /** Places where the lines of two couples run along each other, and so read as one. */
  List<String> mergedLines() {
    List<String> found = new ArrayList<>();
    for (int i = 0; i < strokes.size(); i++) {
      Rectangle2D one = strokes.get(i).line.getBounds2D();
      for (Stroke other : strokes.subList(0, i)) {
        Rectangle2D two = other.line.getBounds2D();
        Rectangle2D common = one.createIntersection(two);
        boolean upright =
            one.getWidth() + two.getWidth() == 0
                && common.getWidth() > -2
                && common.getHeight() > 0;
        boolean level =
            one.getHeight() + two.getHeight() == 0
                && common.getHeight() > -2
                && common.getWidth() > 0;
        if (other.group != strokes.get(i).group && (upright || level)) {
          found.add(one + " runs along " + two);
        }
      }
    }
    return found;
  }
}
