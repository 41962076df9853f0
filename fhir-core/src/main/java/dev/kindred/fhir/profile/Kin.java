package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the other rules that hold wherever a rule does, which is where a slice may be defined. */
final class Kin {
  private static final int MOST = 64;

  private Kin() {}

  /** The rules with the roots of the profiles that their types must conform to. */
  static List<Rule> withTypeProfiles(List<Rule> rules) {
    Set<Rule> all = new LinkedHashSet<>(rules);
    for (Rule rule : rules) {
      if (rule.types.size() == 1 && rule.types.get(0).profiles().size() == 1) {
        rule.profile.named(rule.types.get(0).profiles().get(0)).ifPresent(all::add);
      }
    }
    return all.stream().limit(MOST).toList();
  }

  /** The rule, and those of the same element or slice in the rules around it. */
  static List<Rule> sameElement(Rule rule) {
    Rule parent = rule.parent;
    if (parent == null) {
      return List.of(rule);
    }
    List<Rule> same = new ArrayList<>();
    for (Rule owner : rule.sliceName == null ? holdingAt(parent) : sameElement(parent)) {
      Rule other =
          rule.sliceName == null ? owner.children.get(rule.name) : owner.slices.get(rule.sliceName);
      if (other != null) {
        same.add(other);
      }
    }
    return same;
  }

  private static List<Rule> holdingAt(Rule rule) {
    List<Rule> rules = new ArrayList<>();
    Deque<String> slices = new ArrayDeque<>();
    Rule element = rule;
    for (; element.sliceName != null; element = requireNonNull(element.parent)) {
      slices.addFirst(element.sliceName);
    }
    List<Rule> level = sameElement(element);
    rules.addAll(level);
    for (String slice : slices) {
      level = level.stream().flatMap(one -> Stream.ofNullable(one.slices.get(slice))).toList();
      rules.addAll(0, level);
    }
    return withTypeProfiles(rules);
  }
}
