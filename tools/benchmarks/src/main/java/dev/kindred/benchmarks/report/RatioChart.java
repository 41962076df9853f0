package dev.kindred.benchmarks.report;

import java.util.List;

/** The ratios to the peer as bars on a logarithmic scale, with a tick at each target. */
final class RatioChart {
  private static final int LEFT = 270;
  private static final int DECADE = 140;
  private static final int DECADES = 3;
  private static final int TOP = 56;
  private static final int BAR = 13;
  private static final int GROUP = 2 * BAR + 10;
  private static final List<String> COLOURS = List.of("#3b6ea5", "#e39b2d");

  private final StringBuilder svg = new StringBuilder();

  private RatioChart() {}

  static String of(ResultFiles results) {
    List<List<ComparedFigure>> builds =
        ContenderKind.BUILDS.stream()
            .map(build -> new Targets(results, build).againstThePeer())
            .toList();
    return new RatioChart().draw(builds);
  }

  private String draw(List<List<ComparedFigure>> builds) {
    int width = LEFT + DECADES * DECADE + 110;
    int bottom = TOP + builds.get(0).size() * GROUP;
    svg.append(
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="%1$s" height="%2$s" viewBox="0 0 %1$s %2$s" font-family="sans-serif" font-size="12">
        <title>How many times better than HAPI FHIR</title>
        """
            .formatted(width, bottom + 10));
    box(0, 0, width, bottom + 10, "white");
    for (int decade = 0; decade <= DECADES; decade++) {
      box(LEFT + decade * DECADE, TOP - 6, 1, bottom - TOP + 6, "#ccc");
      text(LEFT + decade * DECADE, TOP - 10, "middle", Series.number(Math.pow(10, decade)) + "×");
    }
    text(LEFT - 10, 21, "end", "times better than HAPI FHIR");
    box(LEFT + 160, 10, 2, BAR, "black");
    text(LEFT + 168, 21, "start", "target");
    for (int build = 0; build < builds.size(); build++) {
      box(LEFT + 80 * build, 10, BAR, BAR, COLOURS.get(build));
      text(LEFT + 80 * build + 18, 21, "start", ContenderKind.BUILDS.get(build).label());
      for (int i = 0; i < builds.get(build).size(); i++) {
        ComparedFigure line = builds.get(build).get(i);
        if (build == 0) {
          text(LEFT - 10, TOP + i * GROUP + BAR + 4, "end", line.work().replace("`", ""));
        }
        bar(line, TOP + i * GROUP + build * BAR, COLOURS.get(build));
      }
    }
    return svg.append("</svg>\n").toString();
  }

  private void bar(ComparedFigure line, int y, String colour) {
    if (!line.isMeasured()) {
      text(LEFT + 5, y + BAR - 3, "start", line.verdict().replace("*", ""));
      return;
    }
    box(LEFT, y, length(line.ratio()), BAR - 1, colour);
    if (line.target() > 0) {
      box(LEFT + length(line.target()) - 1, y, 2, BAR - 1, "black");
    }
    text(
        LEFT + length(Math.max(line.ratio(), line.target())) + 5,
        y + BAR - 3,
        "start",
        Series.number(line.ratio()) + (line.isMissed() ? "×, missed" : "×"));
  }

  private static int length(double ratio) {
    return (int) Math.round(DECADE * Math.max(0, Math.min(DECADES, Math.log10(ratio))));
  }

  private void box(int x, int y, int width, int height, String colour) {
    svg.append(
        "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" fill=\"%s\"/>\n"
            .formatted(x, y, width, height, colour));
  }

  /** Only for this package's own labels, which need no escaping. */
  private void text(int x, int y, String anchor, String text) {
    svg.append(
        "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\">%s</text>\n".formatted(x, y, anchor, text));
  }
}
