package dev.kindred.pedigree.drawing;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Orders each row so that few lines cross: a depth-first start, then barycentre sweeps, and again
 * from shuffled starts while lines still cross and a fixed budget of work lasts.
 */
final class RowOrdering {
  private static final int SWEEPS = 4;
  private static final int MAX_STARTS = 30;
  private static final long BUDGET = 20_000_000;

  /** Neighbours that move as one. */
  private static final class Block {
    final List<Node> nodes;
    double key;

    Block(List<Node> nodes) {
      this.nodes = nodes;
    }
  }

  private final Chart chart;
  private final Node start;
  private final List<List<Block>> rows = new ArrayList<>();
  private final Map<Node, Block> blocks = new HashMap<>();
  private final Random random = new Random(1);
  private long work;

  private RowOrdering(Chart chart, Node start) {
    this.chart = chart;
    this.start = start;
    for (List<Node> row : chart.rows) {
      rows.add(new ArrayList<>());
      for (Node node : row) {
        if (node.beside.size() < 2 && !blocks.containsKey(node)) {
          Block block = new Block(Chart.chain(node));
          block.nodes.forEach(member -> blocks.put(member, block));
        }
      }
    }
    chart.unions.forEach(this::turnFatherLeft);
    start.above.forEach(this::turnFatherLeft);
  }

  private void turnFatherLeft(Union union) {
    List<Node> chain = blockOf(union.parents.get(0)).nodes;
    int mother = chain.indexOf(union.parents.get(union.parents.size() - 1));
    if (mother >= 0 && mother < chain.indexOf(union.parents.get(0))) {
      Collections.reverse(chain);
    }
  }

  static void arrange(Chart chart, Node start) {
    new RowOrdering(chart, start).arrange();
  }

  private void arrange() {
    List<List<Node>> best = List.of();
    long fewest = Long.MAX_VALUE;
    for (int attempt = 0; attempt < MAX_STARTS && fewest > 0 && work < BUDGET; attempt++) {
      begin(attempt > 0);
      long last = Long.MAX_VALUE;
      for (int sweep = 0; sweep < SWEEPS && fewest > 0 && work < BUDGET; sweep++) {
        sweepUpFrom(rows.size() - 1);
        sweepDownFrom(0);
        long crossings = crossings();
        if (crossings < fewest) {
          fewest = crossings;
          best = snapshot();
        }
        if (crossings >= last) {
          break;
        }
        last = crossings;
      }
    }
    restore(best);
    followCustom(fewest);
    chart.rows.clear();
    chart.rows.addAll(snapshot());
  }

  /** Fathers go left of mothers, and siblings in order of birth, wherever that crosses no more. */
  private void followCustom(long crossings) {
    if (start.above.stream().limit(1).anyMatch(RowOrdering::isMotherLeft)) {
      List<List<Node>> mirrored = snapshot();
      mirrored.forEach(Collections::reverse);
      restore(mirrored);
    }
    work = 0;
    List<Union> topDown = new ArrayList<>(chart.unions);
    topDown.sort(Comparator.comparingInt(union -> union.parents.get(0).row));
    for (Union union : topDown) {
      int row = union.parents.get(0).row;
      Block couple = blockOf(union.parents.get(0));
      if (couple.nodes.size() == 2 && union.isSideBySide() && isMotherLeft(union)) {
        attempt(
            crossings,
            () -> {
              Collections.reverse(couple.nodes);
              number(row);
              sweepUpFrom(row);
            });
      }
      if (!sortByBirth(
          union,
          crossings,
          block ->
              block.nodes.stream()
                  .allMatch(node -> node.above.isEmpty() || node.above.contains(union)))) {
        sortByBirth(
            union,
            crossings,
            block -> block.nodes.size() == 1 && block.nodes.get(0).below.isEmpty());
      }
    }
  }

  private static boolean isMotherLeft(Union union) {
    return union.parents.get(0).position > union.parents.get(union.parents.size() - 1).position;
  }

  /** Returns whether the siblings who may move are now in order. */
  private boolean sortByBirth(Union union, long crossings, Predicate<Block> movable) {
    if (union.children.size() < 2) {
      return true;
    }
    List<Block> byBirth =
        union.children.stream().map(this::blockOf).distinct().filter(movable).toList();
    int index = union.children.get(0).row;
    List<Block> row = rows.get(index);
    List<Integer> places = byBirth.stream().map(row::indexOf).toList();
    List<Integer> sorted = places.stream().sorted().toList();
    return places.equals(sorted)
        || attempt(
            crossings,
            () -> {
              IntStream.range(0, sorted.size())
                  .forEach(i -> row.set(sorted.get(i), byBirth.get(i)));
              number(index);
              sweepDownFrom(index);
            });
  }

  private boolean attempt(long crossings, Runnable change) {
    if (work >= BUDGET) {
      return false;
    }
    List<List<Node>> before = snapshot();
    change.run();
    boolean kept = crossings() <= crossings;
    if (!kept) {
      restore(before);
    }
    return kept;
  }

  private void sweepUpFrom(int fixed) {
    for (int row = fixed - 1; row >= 0; row--) {
      sort(row, false);
    }
  }

  private void sweepDownFrom(int fixed) {
    for (int row = fixed + 1; row < rows.size(); row++) {
      sort(row, true);
    }
  }

  private List<List<Node>> snapshot() {
    List<List<Node>> order = new ArrayList<>();
    for (List<Block> row : rows) {
      List<Node> nodes = new ArrayList<>();
      row.forEach(block -> nodes.addAll(block.nodes));
      order.add(nodes);
      work += nodes.size();
    }
    return order;
  }

  private void restore(List<List<Node>> order) {
    for (int index = 0; index < order.size(); index++) {
      List<Block> row = rows.get(index);
      row.clear();
      for (Node node : order.get(index)) {
        Block block = blockOf(node);
        if (row.isEmpty() || row.get(row.size() - 1) != block) {
          row.add(block);
          block.nodes.clear();
        }
        block.nodes.add(node);
      }
      number(index);
    }
  }

  private void begin(boolean shuffled) {
    rows.forEach(List::clear);
    Set<Block> seen = new HashSet<>();
    Deque<Node> open = new ArrayDeque<>(List.of(start));
    chart.rows.forEach(open::addAll);
    while (!open.isEmpty()) {
      Node next = open.pop();
      Block block = blockOf(next);
      if (!seen.add(block)) {
        continue;
      }
      rows.get(next.row).add(block);
      List<Node> onward = new ArrayList<>();
      block.nodes.forEach(node -> node.above.forEach(union -> onward.addAll(union.parents)));
      for (Node node : block.nodes) {
        for (Union union : node.below) {
          onward.addAll(union.parents);
          onward.addAll(union.children);
        }
      }
      if (shuffled) {
        Collections.shuffle(onward, random);
      }
      Collections.reverse(onward);
      onward.forEach(open::push);
    }
    for (int row = 0; row < rows.size(); row++) {
      if (shuffled && random.nextInt(3) == 0) {
        Collections.shuffle(rows.get(row), random);
      }
      number(row);
    }
  }

  private static void sortAt(List<Block> row, List<Integer> indexes) {
    List<Block> sorted = new ArrayList<>(indexes.size());
    indexes.forEach(i -> sorted.add(row.get(i)));
    sorted.sort(Comparator.comparingDouble(block -> block.key));
    for (int i = 0; i < indexes.size(); i++) {
      row.set(indexes.get(i), sorted.get(i));
    }
  }

  /** Sorts by where the parents or the children are. A block that has none keeps its place. */
  private void sort(int index, boolean byParents) {
    List<Block> row = rows.get(index);
    List<Integer> movable = new ArrayList<>();
    for (int i = 0; i < row.size(); i++) {
      Block block = row.get(i);
      double sum = 0;
      double first = 0;
      double last = 0;
      int count = 0;
      for (Node node : block.nodes) {
        double pull = pull(node, byParents);
        if (!Double.isNaN(pull)) {
          first = count++ == 0 ? pull : first;
          last = pull;
          sum += pull;
        }
      }
      if (first > last) {
        Collections.reverse(block.nodes);
      }
      if (count > 0) {
        block.key = sum / count;
        movable.add(i);
      }
    }
    sortAt(row, movable);
    number(index);
  }

  private double pull(Node node, boolean byParents) {
    double sum = 0;
    int count = 0;
    for (Union union : byParents ? node.above : node.below) {
      for (Node other : byParents ? union.parents : union.children) {
        sum += other.position;
        count++;
      }
    }
    work += 10 + count;
    return count == 0 ? Double.NaN : sum / count;
  }

  private void number(int row) {
    int position = 0;
    for (Block block : rows.get(row)) {
      for (Node node : block.nodes) {
        node.position = position++;
      }
    }
  }

  /**
   * Counts, for each two unions of a row, the ends of one that lie on the wrong side of the other.
   */
  private long crossings() {
    List<List<int[]>> spans = new ArrayList<>();
    rows.forEach(row -> spans.add(new ArrayList<>()));
    for (Union union : chart.unions) {
      int one = 2 * union.parents.get(0).position;
      int other = 2 * union.parents.get(union.parents.size() - 1).position;
      int inset = union.isSideBySide() ? 1 : 0;
      int[] span = {
        Math.min(one, other) + inset, Math.max(one, other) - inset, Integer.MAX_VALUE, -1
      };
      for (Node child : union.children) {
        span[2] = Math.min(span[2], child.position);
        span[3] = Math.max(span[3], child.position);
      }
      spans.get(union.parents.get(0).row).add(span);
    }
    long crossings = 0;
    for (List<int[]> row : spans) {
      work += (long) row.size() * row.size() / 2;
      for (int i = 0; i < row.size(); i++) {
        for (int j = 0; j < i; j++) {
          crossings +=
              Math.min(
                  faultsIfLeftOf(row.get(i), row.get(j)), faultsIfLeftOf(row.get(j), row.get(i)));
        }
      }
    }
    return crossings;
  }

  private static int faultsIfLeftOf(int[] left, int[] right) {
    return (left[1] > right[0] ? 1 : 0) + (left[3] > right[2] ? 1 : 0);
  }

  private Block blockOf(Node node) {
    return requireNonNull(blocks.get(node));
  }
}
