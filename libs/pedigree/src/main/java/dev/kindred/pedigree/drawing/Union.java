package dev.kindred.pedigree.drawing;

import dev.kindred.pedigree.family.Person;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One or two nodes of a row, and their children in the next. */
final class Union {
  final List<Node> parents;
  final List<Node> children = new ArrayList<>();

  /** The children whose line is dashed. */
  final List<Node> adopted = new ArrayList<>(0);

  /** Each line to a child is dotted, since it is not known through which parent it runs. */
  boolean uncertain;

  boolean consanguineous;
  boolean ended;

  /** The twins among the children, by the first of each birth. */
  private final Map<Person, List<Node>> births = new HashMap<>();

  Union(List<Node> parents) {
    this.parents = parents;
    parents.forEach(parent -> parent.below.add(this));
  }

  void add(Node child) {
    children.add(child);
    child.above.add(this);
    Person person = child.person();
    if (person != null && person.twins().size() > 1) {
      births.computeIfAbsent(person.twins().get(0), first -> new ArrayList<>()).add(child);
    }
  }

  /** Whether two symbols are neighbours, so that a straight line can join them. */
  boolean isSideBySide() {
    return parents.size() == 2
        && Math.abs(parents.get(0).position - parents.get(1).position) == 1
        && parents.get(0).figure != null
        && parents.get(1).figure != null;
  }

  /** The children who were born with this one, this one included; empty for a single birth. */
  List<Node> twinsOf(Node child) {
    Person person = child.person();
    return person == null || person.twins().size() < 2
        ? List.of()
        : births.getOrDefault(person.twins().get(0), List.of());
  }

  double middle() {
    return (parents.get(0).x + parents.get(parents.size() - 1).x) / 2;
  }
}
