package dev.kindred.pedigree.family;

import dev.kindred.pedigree.record.Age;
import dev.kindred.pedigree.record.CodedConcept;
import dev.kindred.pedigree.record.Diagnosis;
import dev.kindred.pedigree.record.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One condition across a family, with those who have it. */
public record FamilyCondition(CodedConcept concept, List<Case> cases) {
  /** One affected person, with their earliest onset. */
  public record Case(Person person, @Nullable Age onset) {}

  /** Conditions that share a coding are one. Those with the most cases come first. */
  static List<FamilyCondition> in(List<Person> people) {
    Map<String, String> leaders = new HashMap<>();
    for (Person person : people) {
      for (Diagnosis diagnosis : person.diagnoses()) {
        List<String> keys = diagnosis.isPresent() ? diagnosis.concept().keys() : List.of();
        for (String key : keys) {
          String leader = leader(leaders, keys.get(0));
          leaders.put(leader(leaders, key), leader);
        }
      }
    }
    joinByWords(people, leaders);
    Map<String, FamilyCondition> byKey = new LinkedHashMap<>();
    for (Person person : people) {
      for (Diagnosis diagnosis : person.diagnoses()) {
        if (diagnosis.isPresent()) {
          byKey
              .compute(
                  leader(leaders, diagnosis.concept().keys().get(0)),
                  (key, known) ->
                      known == null
                          ? new FamilyCondition(diagnosis.concept(), new ArrayList<>())
                          : known.namedBy(diagnosis.concept()))
              .add(person, diagnosis.onset());
        }
      }
    }
    return byKey.values().stream()
        .sorted(Comparator.comparingInt(familyCondition -> -familyCondition.cases.size()))
        .toList();
  }

  /** A condition without a code joins the coded one of the same words, if there is just one. */
  private static void joinByWords(List<Person> people, Map<String, String> leaders) {
    Map<String, Set<String>> coded = new HashMap<>();
    for (Person person : people) {
      for (Diagnosis diagnosis : person.diagnoses()) {
        CodedConcept concept = diagnosis.concept();
        if (diagnosis.isPresent() && concept.isCoded()) {
          coded
              .computeIfAbsent(Names.folded(concept.text()), words -> new HashSet<>())
              .add(leader(leaders, concept.keys().get(0)));
        }
      }
    }
    coded.forEach(
        (words, groups) -> {
          if (groups.size() == 1) {
            leaders.put(leader(leaders, words), leader(leaders, groups.iterator().next()));
          }
        });
  }

  private static String leader(Map<String, String> leaders, String key) {
    String at = key;
    for (String next = leaders.getOrDefault(at, at);
        !next.equals(at);
        next = leaders.getOrDefault(at, at)) {
      leaders.put(at, leaders.getOrDefault(next, next));
      at = next;
    }
    return at;
  }

  private FamilyCondition namedBy(CodedConcept other) {
    return other.isCoded() && !concept.isCoded() ? new FamilyCondition(other, cases) : this;
  }

  private void add(Person person, @Nullable Age onset) {
    int last = cases.size() - 1;
    if (last < 0 || cases.get(last).person != person) {
      cases.add(new Case(person, onset));
      return;
    }
    Age known = cases.get(last).onset;
    if (onset != null && (known == null || Age.ORDER.compare(onset, known) < 0)) {
      cases.set(last, new Case(person, onset));
    }
  }
}
