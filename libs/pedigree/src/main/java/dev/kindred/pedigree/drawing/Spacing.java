package dev.kindred.pedigree.drawing;

import java.util.List;

/**
 * Gives each node its x. Parents and children pull each other into line, and each row then takes
 * the nearest positions that keep its order and its gaps (pool adjacent violators).
 */
final class Spacing {
  private static final int GAP = 10;
  private static final int COUPLE_GAP = 24;
  private static final int ROUNDS = 36;
  private static final int NUDGE = 14;

  /** How much of a gap a nudge may use up. */
  private static final int GIVE = 5;

  /** The last rounds only centre, since the pull that keeps a family compact also skews it. */
  private static final int CENTRING_ROUNDS = 16;

  private static final double COUPLE_PULL = 0.4;
  private static final double SIBLING_PULL = 0.1;
  private static final double PINNED = 10_000;

  private final double[] poolSum;
  private final double[] poolWeight;
  private final int[] poolEnd;

  private Spacing(int widestRow) {
    poolSum = new double[widestRow];
    poolWeight = new double[widestRow];
    poolEnd = new int[widestRow];
  }

  /** Returns the width of the whole, whose left edge is put at {@code left}. */
  static double place(Chart chart, double left) {
    Spacing spacing = new Spacing(chart.rows.stream().mapToInt(List::size).max().orElse(0));
    List<Node[]> rows = chart.rows.stream().map(row -> row.toArray(Node[]::new)).toList();
    List<double[]> packed = rows.stream().map(Spacing::packed).toList();
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < rows.size(); i++) {
        int row = round % 2 == 0 ? i : rows.size() - 1 - i;
        for (Node node : rows.get(row)) {
          pull(node, round < ROUNDS - CENTRING_ROUNDS);
        }
        spacing.fit(rows.get(row), packed.get(row));
      }
    }
    for (int row = 0; row < rows.size(); row++) {
      pinOnlyChildren(rows.get(row));
      spacing.fit(rows.get(row), packed.get(row));
      straighten(rows.get(row));
    }
    List<Node> all = chart.rows.stream().flatMap(List::stream).toList();
    double edge = all.stream().mapToDouble(node -> node.x - node.halfWidth).min().orElse(0);
    all.forEach(node -> node.x = Math.rint(node.x - edge + left));
    return all.stream().mapToDouble(node -> node.x + node.halfWidth).max().orElse(left) - left;
  }

  /** A small bend in the line to an only child looks like a mistake, so the neighbours make way. */
  private static void pinOnlyChildren(Node[] row) {
    for (Node node : row) {
      node.wanted = node.x;
      node.weight = 1;
      if (node.above.size() == 1 && node.above.get(0).children.size() == 1) {
        double shift = node.above.get(0).middle() - node.x;
        add(node, shift, Math.abs(shift) <= 4 * NUDGE ? PINNED : 0);
      }
    }
  }

  /** Moves the child nearest the parents' line the last step to stand on it. */
  private static void straighten(Node[] row) {
    for (Node node : row) {
      node.x = Math.rint(node.x);
    }
    for (int i = 0; i < row.length; i++) {
      Node node = row[i];
      if (node.above.size() != 1 || node.above.get(0).twinsOf(node).size() > 1) {
        continue;
      }
      double x = Math.rint(node.above.get(0).middle());
      if (Math.abs(x - node.x) <= NUDGE
          && (i == 0 || x - row[i - 1].x >= distance(row[i - 1], node) - GIVE)
          && (i == row.length - 1 || row[i + 1].x - x >= distance(node, row[i + 1]) - GIVE)) {
        node.x = x;
      }
    }
  }

  /** Each node's distance from the first when the row is as tight as it may be. */
  private static double[] packed(Node[] row) {
    double[] offsets = new double[row.length];
    for (int i = 1; i < row.length; i++) {
      offsets[i] = offsets[i - 1] + distance(row[i - 1], row[i]);
    }
    for (int i = 0; i < row.length; i++) {
      row[i].x = offsets[i] - offsets[row.length - 1] / 2;
    }
    return offsets;
  }

  /** Partners get equal room, so that the line to their children can leave from the middle. */
  private static double distance(Node one, Node other) {
    for (Union union : one.below) {
      if (one != other && union.parents.contains(other)) {
        return 2 * Math.max(one.halfWidth, other.halfWidth) + COUPLE_GAP;
      }
    }
    return one.halfWidth + GAP + other.halfWidth;
  }

  private static void pull(Node node, boolean compact) {
    node.weight = 0.001;
    node.wanted = node.x * node.weight;
    for (Union union : node.above) {
      add(node, -offCentre(union), 1.0 / union.children.size());
      if (compact) {
        add(node, union.middle() - node.x, SIBLING_PULL / union.children.size());
      }
    }
    for (Union union : node.below) {
      if (!union.children.isEmpty()) {
        add(node, offCentre(union), 1.0 / union.parents.size());
      }
      if (union.parents.size() == 2 && (compact || union.children.isEmpty())) {
        Node partner = union.parents.get(union.parents.get(0) == node ? 1 : 0);
        double apart = partner.x - node.x;
        add(node, (apart - Math.signum(apart) * distance(node, partner)) / 2, COUPLE_PULL);
      }
    }
  }

  private static void add(Node node, double shift, double weight) {
    node.wanted += (node.x + shift) * weight;
    node.weight += weight;
  }

  private static double offCentre(Union union) {
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (Node child : union.children) {
      double x = child.x;
      List<Node> twins = union.twinsOf(child);
      if (twins.size() > 1) {
        x = (twins.get(0).x + twins.get(twins.size() - 1).x) / 2;
      }
      least = Math.min(least, x);
      most = Math.max(most, x);
    }
    return (least + most) / 2 - union.middle();
  }

  private void fit(Node[] row, double[] packed) {
    int top = -1;
    for (int i = 0; i < row.length; i++) {
      top++;
      poolSum[top] = row[i].wanted - packed[i] * row[i].weight;
      poolWeight[top] = row[i].weight;
      while (top > 0 && poolSum[top - 1] / poolWeight[top - 1] > poolSum[top] / poolWeight[top]) {
        poolSum[top - 1] += poolSum[top];
        poolWeight[top - 1] += poolWeight[top];
        top--;
      }
      poolEnd[top] = i;
    }
    for (int i = 0, pool = 0; i < row.length; i++) {
      pool += i > poolEnd[pool] ? 1 : 0;
      row[i].x = poolSum[pool] / poolWeight[pool] + packed[i];
    }
  }
}
