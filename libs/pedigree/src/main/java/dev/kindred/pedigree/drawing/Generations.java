package dev.kindred.pedigree.drawing;

import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.family.Person;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gives a row to the patient and to everyone with a link: always below all their parents. */
final class Generations {
  private record Step(Person to, int rows) {}

  private Generations() {}

  static Map<Person, Integer> of(Family family) {
    List<List<Step>> steps = steps(family);
    int[] row = new int[steps.size()];
    boolean[] seen = new boolean[steps.size()];
    List<List<Person>> groups = new ArrayList<>();
    for (Person start : family.people()) {
      if (!seen[start.index()] && (start.isProband() || !steps.get(start.index()).isEmpty())) {
        List<Person> group = new ArrayList<>(List.of(start));
        seen[start.index()] = true;
        for (int i = 0; i < group.size(); i++) {
          int from = group.get(i).index();
          for (Step step : steps.get(from)) {
            if (!seen[step.to.index()]) {
              seen[step.to.index()] = true;
              row[step.to.index()] = row[from] + step.rows;
              group.add(step.to);
            }
          }
        }
        groups.add(group);
      }
    }
    settle(family.eldersFirst(), steps, row);
    Map<Person, Integer> rows = new LinkedHashMap<>();
    for (List<Person> group : groups) {
      int top = group.stream().mapToInt(person -> row[person.index()]).min().orElse(0);
      group.forEach(person -> rows.put(person, row[person.index()] - top));
    }
    return rows;
  }

  private static List<List<Step>> steps(Family family) {
    List<List<Step>> steps = new ArrayList<>();
    family.people().forEach(person -> steps.add(new ArrayList<>()));
    for (Person person : family.people()) {
      for (Person elder : person.elders()) {
        steps.get(person.index()).add(new Step(elder, -1));
        steps.get(elder.index()).add(new Step(person, 1));
      }
      if (person.isPartner() && !person.isProband()) {
        steps.get(person.index()).add(new Step(family.proband(), 0));
        steps.get(0).add(new Step(person, 0));
      }
    }
    return steps;
  }

  /**
   * Where generations are mixed, as when an uncle marries his niece, the first walk is not enough.
   */
  private static void settle(List<Person> eldersFirst, List<List<Step>> steps, int[] row) {
    for (Person person : eldersFirst) {
      if (!person.elders().isEmpty()) {
        row[person.index()] = below(person, row);
      }
    }
    for (Person person : eldersFirst) {
      if (person.elders().isEmpty()) {
        steps.get(person.index()).stream()
            .filter(step -> step.rows == 1)
            .mapToInt(step -> row[step.to.index()] - 1)
            .min()
            .ifPresent(above -> row[person.index()] = above);
      }
    }
  }

  private static int below(Person person, int[] row) {
    return person.elders().stream().mapToInt(elder -> row[elder.index()] + 1).max().orElseThrow();
  }
}
