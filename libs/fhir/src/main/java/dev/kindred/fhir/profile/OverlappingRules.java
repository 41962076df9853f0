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
final class OverlappingRules {
  private static final int MAX_COUNT = 64;

  private OverlappingRules() {}

  /** The rules with the roots of the profiles that their types must conform to. */
  static List<ElementRule> withTypeProfiles(List<ElementRule> rules) {
    Set<ElementRule> all = new LinkedHashSet<>(rules);
    for (ElementRule rule : rules) {
      if (rule.types.size() == 1 && rule.types.get(0).profiles().size() == 1) {
        rule.profile.named(rule.types.get(0).profiles().get(0)).ifPresent(all::add);
      }
    }
    return all.stream().limit(MAX_COUNT).toList();
  }

  /** The rule, and those of the same element or slice in the rules around it. */
  static List<ElementRule> sameElement(ElementRule rule) {
    ElementRule parent = rule.parent;
    if (parent == null) {
      return List.of(rule);
    }
    List<ElementRule> same = new ArrayList<>();
    for (ElementRule owner : rule.sliceName == null ? holdingAt(parent) : sameElement(parent)) {
      ElementRule other =
          rule.sliceName == null ? owner.children.get(rule.name) : owner.slices.get(rule.sliceName);
      if (other != null) {
        same.add(other);
      }
    }
    return same;
  }

  private static List<ElementRule> holdingAt(ElementRule rule) {
    List<ElementRule> rules = new ArrayList<>();
    Deque<String> slices = new ArrayDeque<>();
    ElementRule element = rule;
    for (; element.sliceName != null; element = requireNonNull(element.parent)) {
      slices.addFirst(element.sliceName);
    }
    List<ElementRule> level = sameElement(element);
    rules.addAll(level);
    for (String slice : slices) {
      level = level.stream().flatMap(one -> Stream.ofNullable(one.slices.get(slice))).toList();
      rules.addAll(0, level);
    }
    return withTypeProfiles(rules);
  }
}
