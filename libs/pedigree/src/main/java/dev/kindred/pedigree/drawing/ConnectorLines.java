package dev.kindred.pedigree.drawing;

import static java.util.Objects.requireNonNull;

import dev.kindred.pedigree.family.Person;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The lines from one row to the next. Apart from those between neighbours, all horizontal lines run
 * in lanes between the rows, so none can touch a symbol or a label.
 */
final class ConnectorLines {
  private static final int LANE = 10;
  private static final int RISER = 26;
  private static final int CLEARANCE = 6;
  private static final int SIDESTEP = 4;
  private static final int MAX_BRIDGED = 300;
  private static final String SOLID = "";

  /** A horizontal line, with the places where lines join it from above and from below. */
  private static final class Bar {
    final Union union;
    final List<Double> fromAbove = new ArrayList<>();
    final List<Double> fromBelow = new ArrayList<>();
    double left = Double.POSITIVE_INFINITY;
    double right = Double.NEGATIVE_INFINITY;
    int lane;

    Bar(Union union) {
      this.union = union;
    }

    void join(List<Double> side, double x) {
      side.add(x);
      left = Math.min(left, x);
      right = Math.max(right, x);
    }

    void move(List<Double> side, int index, double x) {
      side.set(index, x);
      left = Math.min(Collections.min(fromAbove), Collections.min(fromBelow));
      right = Math.max(Collections.max(fromAbove), Collections.max(fromBelow));
    }

    boolean overlaps(Bar other) {
      return left < other.right + CLEARANCE && other.left < right + CLEARANCE;
    }

    /** How many of this bar's upright lines meet the other if this one lies higher. */
    int costAbove(Bar other) {
      int cost = 0;
      for (double x : fromBelow) {
        cost += x >= other.left && x <= other.right ? 1 : 0;
        cost += other.fromAbove.stream().anyMatch(drop -> Math.abs(drop - x) < CLEARANCE) ? 10 : 0;
      }
      for (double x : other.fromAbove) {
        cost += x >= left && x <= right ? 1 : 0;
      }
      return cost;
    }
  }

  private final List<Union> unions;
  private final Map<Union, Bar> couples = new LinkedHashMap<>();
  private final Map<Union, Bar> sibships = new LinkedHashMap<>();
  private final List<Bar> bars = new ArrayList<>();
  private final int labelDepth;
  private int lanes;
  private double rowY;

  ConnectorLines(List<Node> row) {
    unions = row.stream().flatMap(node -> node.below.stream()).distinct().toList();
    labelDepth =
        row.stream()
            .mapToInt(node -> node.figure == null ? 0 : node.figure.depth())
            .reduce(Figure.REACH, Math::max);
    for (Union union : unions) {
      if (union.parents.size() == 2 && !union.isSideBySide()) {
        Bar bar = new Bar(union);
        union.parents.forEach(parent -> bar.join(bar.fromAbove, exit(parent, union)));
        couples.put(union, bar);
      }
    }
    for (Union union : unions) {
      if (!union.children.isEmpty()) {
        Bar bar = new Bar(union);
        union.children.forEach(child -> bar.join(bar.fromBelow, branch(child, union)));
        bar.join(bar.fromAbove, drop(union, bar));
        sibships.put(union, bar);
      }
    }
    assignLanes(couples.values());
    assignLanes(sibships.values());
    if (sibships.size() <= MAX_BRIDGED) {
      sibships.values().forEach(this::sidestep);
    }
  }

  /** Where two families cross, a line from above must not run into the other's line to a child. */
  private void sidestep(Bar bar) {
    for (Bar higher : sibships.values()) {
      for (int i = 0; higher.lane < bar.lane && i < higher.fromBelow.size(); i++) {
        double drop = bar.fromAbove.get(0);
        double taken = higher.fromBelow.get(i);
        if (Math.abs(taken - drop) >= SIDESTEP) {
          continue;
        }
        // A line that passes through a row has no symbol along which it could slide.
        if (bar.union.parents.size() == 2 || bar.union.parents.get(0).figure != null) {
          bar.move(bar.fromAbove, 0, taken + (taken > bar.union.middle() ? -SIDESTEP : SIDESTEP));
        } else if (higher.union.children.get(i).figure != null) {
          higher.move(higher.fromBelow, i, drop + (taken < drop ? -SIDESTEP : SIDESTEP));
        }
      }
    }
  }

  /** From the centre of this row to the centre of the next. */
  int height() {
    return labelDepth + lanes * LANE + (lanes == 0 ? LANE : RISER) + Figure.RADIUS;
  }

  /** Several lines that leave one person downwards do so side by side, each towards its goal. */
  private static double exit(Node parent, Union union) {
    List<Union> leaving =
        parent.below.stream()
            .filter(other -> !other.isSideBySide())
            .sorted(Comparator.comparingDouble(ConnectorLines::goal))
            .toList();
    return parent.x + spread(leaving.indexOf(union), leaving.size());
  }

  private static double goal(Union union) {
    return union.parents.size() == 2 ? union.middle() : union.children.get(0).x;
  }

  private static double entry(Node child, Union union) {
    if (child.above.size() == 1) {
      return child.x;
    }
    List<Union> entering =
        child.above.stream().sorted(Comparator.comparingDouble(Union::middle)).toList();
    return child.x + spread(entering.indexOf(union), entering.size());
  }

  private static double spread(int index, int count) {
    return (index - (count - 1) / 2.0) * Math.min(8, 24.0 / count);
  }

  /** Where a child's line leaves the sibship's: twins share one point. */
  private static double branch(Node child, Union union) {
    List<Node> twins = union.twinsOf(child);
    return twins.size() < 2
        ? entry(child, union)
        : Math.rint(twins.stream().mapToDouble(twin -> twin.x).average().orElseThrow());
  }

  /** The line of descent slides along a couple's line to be straight above a child, if it can. */
  private double drop(Union union, Bar sibship) {
    if (union.parents.size() == 1) {
      double exit = exit(union.parents.get(0), union);
      double slack =
          union.parents.get(0).figure != null && union.parents.get(0).below.size() == 1 ? 3 : 0;
      return nearest(sibship.fromBelow, exit, slack);
    }
    double slack = Math.abs(union.parents.get(0).x - union.parents.get(1).x) / 2;
    double least =
        union.parents.stream()
                .mapToDouble(parent -> parent.x - parent.halfWidth)
                .max()
                .orElseThrow()
            - 3;
    double most =
        union.parents.stream()
                .mapToDouble(parent -> parent.x + parent.halfWidth)
                .min()
                .orElseThrow()
            + 3;
    double from = couples.containsKey(union) ? union.middle() - slack + 16 : most;
    double to = couples.containsKey(union) ? union.middle() + slack - 16 : least;
    double wanted =
        sibship.left == sibship.right
            ? sibship.left
            : nearest(
                sibship.fromBelow,
                Math.max(sibship.left, Math.min(sibship.right, union.middle())),
                12);
    return Math.rint(Math.max(from, Math.min(to, wanted)) * 2) / 2;
  }

  private static double nearest(List<Double> candidates, double x, double slack) {
    return candidates.stream().filter(other -> Math.abs(other - x) <= slack).findFirst().orElse(x);
  }

  /** Bars that overlap get lanes of their own, in the order that crosses least. */
  private void assignLanes(Collection<Bar> group) {
    List<Bar> order = new ArrayList<>();
    for (Bar bar : group) {
      int best = order.size();
      int cost = 0;
      int least = 0;
      for (int i = order.size() - 1; i >= 0 && group.size() <= MAX_BRIDGED; i--) {
        Bar other = order.get(i);
        cost += bar.overlaps(other) ? bar.costAbove(other) - other.costAbove(bar) : 0;
        if (cost < least) {
          least = cost;
          best = i;
        }
      }
      order.add(best, bar);
    }
    int first = lanes;
    for (int i = 0; i < order.size(); i++) {
      Bar bar = order.get(i);
      bar.lane = first;
      for (Bar higher : order.subList(0, i)) {
        bar.lane = bar.overlaps(higher) ? Math.max(bar.lane, higher.lane + 1) : bar.lane;
      }
      lanes = Math.max(lanes, bar.lane + 1);
    }
    bars.addAll(order);
  }

  void draw(Svg svg, double y) {
    rowY = y;
    for (Union union : unions) {
      svg.open("g").set("class", union.parents.size() == 2 ? "couple" : "descent").enter();
      Bar couple = couples.get(union);
      double from = rowY;
      if (couple != null) {
        from = y(couple);
        for (int i = 0; i < 2; i++) {
          upright(svg, union, couple.fromAbove.get(i), foot(union.parents.get(i)), from, SOLID);
        }
        coupleLine(svg, union, couple.left, couple.right, from);
      } else if (union.isSideBySide()) {
        double one = union.parents.get(0).x;
        double other = union.parents.get(1).x;
        coupleLine(
            svg,
            union,
            Math.min(one, other) + Figure.RADIUS,
            Math.max(one, other) - Figure.RADIUS,
            from);
      } else {
        from = foot(union.parents.get(0));
      }
      Bar sibship = sibships.get(union);
      if (sibship != null) {
        descent(svg, sibship, from);
      }
      svg.close("g");
    }
  }

  private double foot(Node parent) {
    return rowY + (parent.figure == null ? 0 : parent.figure.depth());
  }

  private double y(Bar bar) {
    return rowY + labelDepth + (bar.lane + 1) * LANE;
  }

  private static void coupleLine(Svg svg, Union union, double left, double right, double y) {
    svg.line(left, y, right, y).end();
    if (union.consanguineous) {
      svg.line(left, y - 4, right, y - 4).set("class", "consanguineous").end();
    }
    if (union.ended) {
      svg.line(left + 8, y + 5, left + 12, y - 5).end();
      svg.line(left + 12, y + 5, left + 16, y - 5).end();
    }
  }

  private void descent(Svg svg, Bar sibship, double from) {
    Union union = sibship.union;
    double y = y(sibship);
    double top = rowY + height() - Figure.RADIUS;
    double fork = top - RISER;
    String shared = dashes(union, union.adopted.size() == union.children.size());
    boolean straight = union.children.size() == 1 && sibship.left == sibship.right;
    if (!straight) {
      upright(svg, union, sibship.fromAbove.get(0), from, y, shared);
    }
    if (sibship.left < sibship.right) {
      stroke(svg.line(sibship.left, y, sibship.right, y), shared);
    }
    for (int i = 0; i < union.children.size(); i++) {
      Node child = union.children.get(i);
      double x = sibship.fromBelow.get(i);
      List<Node> twins = union.twinsOf(child);
      String own = dashes(union, union.adopted.contains(child));
      if (twins.size() < 2) {
        upright(
            svg,
            union,
            x,
            straight ? from : y,
            child.figure == null ? top + Figure.RADIUS : top,
            own);
        continue;
      }
      if (twins.get(0) == child) {
        upright(svg, union, x, y, fork, own);
        zygosity(svg, twins, x, fork);
      }
      stroke(svg.line(x, fork, child.x, top).set("class", "twin"), own);
    }
  }

  /** A bar joins identical twins, and a question mark stands for twins of unknown kind. */
  private static void zygosity(Svg svg, List<Node> twins, double x, double fork) {
    boolean known = false;
    for (Node twin : twins) {
      Person person = requireNonNull(twin.person());
      known |=
          person.isFraternalTwin()
              || person.identicals().size() > 1
              || person.sex().contradicts(requireNonNull(twins.get(0).person()).sex());
      twins.stream()
          .filter(other -> other.x > twin.x && person.isIdenticalTo(requireNonNull(other.person())))
          .min(Comparator.comparingDouble(other -> other.x))
          .ifPresent(
              other ->
                  svg.line(
                          (x + twin.x) / 2,
                          fork + RISER / 2.0,
                          (x + other.x) / 2,
                          fork + RISER / 2.0)
                      .set("class", "identical")
                      .end());
    }
    if (!known) {
      svg.open("g").set("stroke", "none").enter();
      svg.centred(twins.size() % 2 == 0 ? x : x + 7, fork + RISER - 4, "?", Svg.INK);
      svg.close("g");
    }
  }

  /** Leaves a gap where it passes another family's line, so that a crossing is no junction. */
  private void upright(Svg svg, Union union, double x, double top, double bottom, String dashes) {
    List<Double> crossed = new ArrayList<>();
    for (Bar bar : bars.size() <= MAX_BRIDGED ? bars : List.<Bar>of()) {
      if (bar.union != union
          && bar.left < bar.right
          && bar.left <= x
          && x <= bar.right
          && y(bar) > top
          && y(bar) < bottom) {
        crossed.add(y(bar));
      }
    }
    Collections.sort(crossed);
    crossed.add(bottom + 3);
    double from = top;
    for (double y : crossed) {
      if (y - 3 > from) {
        stroke(svg.line(x, from, x, y - 3), dashes);
      }
      from = y + 3;
    }
  }

  private static String dashes(Union union, boolean adopted) {
    return union.uncertain ? "1.5 3" : adopted ? "4 3" : SOLID;
  }

  private static void stroke(Svg openLine, String dashes) {
    (dashes.equals(SOLID)
            ? openLine.set("stroke-linecap", "square")
            : openLine.set("stroke-dasharray", dashes))
        .end();
  }
}
