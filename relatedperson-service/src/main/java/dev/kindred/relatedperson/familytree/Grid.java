package dev.kindred.relatedperson.familytree;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Puts people's cards on a grid, a row for each generation, and routes a line for each related
 * pair. Lines keep to the space between the cards: each has a track of its own under a row, and
 * passes further rows in a gutter between columns.
 */
final class Grid {
  static final double CARD = 176;
  static final double MARGIN = 20;

  private static final double GUTTER = 36;
  private static final double TRACK = 9;
  private static final double CLEARANCE = 16;
  private static final double PORT = 24;

  record Point(double x, double y) {}

  /** A line between two people, of whom the first is not in a lower row. */
  record Line(Member upper, Member lower, List<Tie> ties) {}

  final List<Line> lines = new ArrayList<>();

  private final Map<Member, Integer> columns = new HashMap<>();
  private final Map<Integer, List<Line>> tracks = new HashMap<>();
  private final Map<Integer, List<Line>> lanes = new HashMap<>();
  private final NavigableMap<Integer, Double> tops = new TreeMap<>();
  private final Map<Integer, Double> heights = new HashMap<>();
  private final Map<Member, List<Line>> downward = new HashMap<>();
  private final Map<Member, List<Line>> upward = new HashMap<>();
  private final double height;

  Grid(Tree tree, ToDoubleFunction<Member> cardHeight) {
    place(tree.members);
    Map<Set<Member>, Line> byPair = new LinkedHashMap<>();
    for (Tie tie : tree.ties) {
      if (!tie.person().equals(tie.patient())) {
        Member upper =
            tie.person().generation <= tie.patient().generation ? tie.person() : tie.patient();
        byPair
            .computeIfAbsent(
                Set.of(tie.person(), tie.patient()),
                pair -> new Line(upper, tie.other(upper), new ArrayList<>()))
            .ties()
            .add(tie);
      }
    }
    lines.addAll(byPair.values());
    for (Member member : tree.members) {
      heights.merge(member.generation, cardHeight.applyAsDouble(member), Math::max);
      tops.put(member.generation, 0.0);
    }
    lines.stream()
        .filter(line -> !isStraight(line))
        .sorted(Comparator.comparingInt(line -> Math.abs(span(line))))
        .forEach(this::reserve);
    double y = MARGIN;
    for (int row : List.copyOf(tops.keySet())) {
      tops.put(row, y);
      y += height(row) + 2 * CLEARANCE + TRACK * tracks.getOrDefault(row, List.of()).size();
    }
    height = y;
  }

  /** Each takes the free place nearest to the one through whom they were reached. */
  private void place(List<Member> members) {
    Set<List<Integer>> taken = new HashSet<>();
    int partStart = Integer.MIN_VALUE;
    for (Member member : members) {
      if (member.via == null && !columns.isEmpty()) {
        partStart = Collections.max(columns.values()) + 1;
      }
      int near = member.via == null ? Math.max(0, partStart) : column(member.via);
      int column = near;
      for (int step = 1;
          column < partStart || !taken.add(List.of(member.generation, column));
          step++) {
        column = near + (step + 1) / 2 * (step % 2 == 1 ? 1 : -1);
      }
      columns.put(member, column);
    }
    int first = Collections.min(columns.values());
    columns.replaceAll((member, column) -> column - first);
  }

  private void reserve(Line line) {
    add(tracks, line.upper().generation, line);
    add(downward, line.upper(), line);
    add(isLevel(line) ? downward : upward, line.lower(), line);
    if (passesRows(line)) {
      add(tracks, rowAbove(line.lower()), line);
      add(lanes, column(line.lower()), line);
    }
  }

  private static <K> void add(Map<K, List<Line>> lists, K key, Line line) {
    lists.computeIfAbsent(key, unused -> new ArrayList<>()).add(line);
  }

  private int column(Member member) {
    return requireNonNull(columns.get(member));
  }

  private int span(Line line) {
    return column(line.lower()) - column(line.upper());
  }

  private int rowAbove(Member member) {
    return requireNonNull(tops.lowerKey(member.generation));
  }

  private static boolean isLevel(Line line) {
    return line.upper().generation == line.lower().generation;
  }

  private boolean passesRows(Line line) {
    return !isLevel(line) && rowAbove(line.lower()) != line.upper().generation;
  }

  private boolean isStraight(Line line) {
    return isLevel(line) ? Math.abs(span(line)) == 1 : span(line) == 0 && !passesRows(line);
  }

  double left(Member member) {
    return MARGIN + GUTTER / 2 + column(member) * (CARD + GUTTER);
  }

  double top(Member member) {
    return requireNonNull(tops.get(member.generation));
  }

  double height(int row) {
    return requireNonNull(heights.get(row));
  }

  double width() {
    return 2 * MARGIN + (Collections.max(columns.values()) + 1) * (CARD + GUTTER);
  }

  double height() {
    return height;
  }

  /** From the edge of the upper card to that of the lower. */
  List<Point> route(Line line) {
    Member upper = line.upper();
    Member lower = line.lower();
    double bottom = top(upper) + height(upper.generation);
    if (isStraight(line)) {
      double middle = (top(upper) + bottom) / 2;
      return isLevel(line)
          ? List.of(
              new Point(left(upper) + (span(line) > 0 ? CARD : 0), middle),
              new Point(left(lower) + (span(line) > 0 ? 0 : CARD), middle))
          : List.of(
              new Point(left(upper) + CARD / 2, bottom),
              new Point(left(upper) + CARD / 2, top(lower)));
    }
    double start = port(downward, upper, line, 1);
    double end = isLevel(line) ? port(downward, lower, line, 1) : port(upward, lower, line, 0.5);
    double y = track(upper.generation, line);
    List<Point> points = new ArrayList<>(List.of(new Point(start, bottom), new Point(start, y)));
    if (passesRows(line)) {
      List<Line> lane = requireNonNull(lanes.get(column(lower)));
      double x = left(lower) - GUTTER * (lane.indexOf(line) + 1) / (lane.size() + 1);
      points.add(new Point(x, y));
      y = track(rowAbove(lower), line);
      points.add(new Point(x, y));
    }
    points.add(new Point(end, y));
    points.add(new Point(end, isLevel(line) ? bottom : top(lower)));
    return points;
  }

  private double track(int row, Line line) {
    int index = requireNonNull(tracks.get(row)).indexOf(line);
    return requireNonNull(tops.get(row)) + height(row) + CLEARANCE + TRACK * (index + 0.5);
  }

  /**
   * Where a line meets a card, on the side that it comes from. The centre is left to a straight
   * line, and the ports of a top edge lie between those of the bottom edge above it.
   */
  private double port(Map<Member, List<Line>> edges, Member member, Line line, double first) {
    Predicate<Line> toTheRight =
        each -> column(each.upper().equals(member) ? each.lower() : each.upper()) > column(member);
    List<Line> side =
        requireNonNull(edges.get(member)).stream()
            .filter(each -> toTheRight.test(each) == toTheRight.test(line))
            .toList();
    double step = Math.min(PORT, (CARD / 2 - 10) / side.size());
    double offset = step * (side.size() - 1 - side.indexOf(line) + first);
    return left(member) + CARD / 2 + (toTheRight.test(line) ? offset : -offset);
  }
}
