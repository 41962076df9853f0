package dev.kindred.pedigree.drawing;

import dev.kindred.pedigree.family.Person;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A place in a row: a figure, or a gap through which a line passes on its way down. */
final class Node {
  private static final int GAP_HALF_WIDTH = 4;

  final @Nullable Figure figure;
  final int row;
  final double halfWidth;

  /** Those who must stand directly beside this node: at most two. */
  final List<Node> beside = new ArrayList<>(2);

  final List<Union> above = new ArrayList<>(1);
  final List<Union> below = new ArrayList<>(1);
  int position;
  double x;
  double wanted;
  double weight;

  Node(@Nullable Figure figure, int row) {
    this.figure = figure;
    this.row = row;
    this.halfWidth = figure == null ? GAP_HALF_WIDTH : figure.halfWidth();
  }

  @Nullable Person person() {
    return figure == null ? null : figure.person;
  }
}
