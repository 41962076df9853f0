package dev.kindred.relatedperson.familytree;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.pedigree.record.SourceResource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The people within a depth of a patient, nearest first, and the ties among them. */
public final class Tree {
  /** It names nobody, since the caller may not see them. */
  static final String UNCONFIRMED_LINK =
      "A Patient.link is not followed: its author may not write both records, and the other is not seen to link back.";

  private static final int MAX_PEOPLE = 1000;

  final List<Member> members = new ArrayList<>();
  final List<Tie> ties;
  final List<Remark> contradictions;
  final List<Remark> notes = new ArrayList<>();

  /** Whether the depth cut anybody off. */
  final boolean goesOn;

  /** Each start that the ones before it do not reach begins a part of its own. */
  private Tree(People people, List<Member> starts, int depth) {
    starts.forEach(start -> walk(start, depth));
    ties =
        people.ties.stream()
            .filter(tie -> tie.person().isShown() && tie.patient().isShown())
            .toList();
    contradictions = Contradictions.in(members, ties);
    members.forEach(member -> review(member, people));
    ties.stream()
        .filter(Tie::isModified)
        .forEach(
            tie ->
                notes.add(
                    Remark.on(
                        "modifier",
                        "The record has a modifier extension, so its relationship is not read.",
                        List.of(tie))));
    goesOn = notes.stream().anyMatch(note -> note.code().equals("depth"));
  }

  /** Notes each person who has one of the records at which a link that is not followed ends. */
  public static Tree around(People people, PatientKey patient, int depth, Set<String> unjoined) {
    Tree tree = new Tree(people, List.of(people.of(patient.text())), depth);
    for (Member member : tree.members) {
      if (member.keys.stream().anyMatch(unjoined::contains)) {
        tree.notes.add(Remark.on("unconfirmed-link", UNCONFIRMED_LINK, member));
      }
    }
    return tree;
  }

  public static Tree ofPosted(People people, @Nullable String patient, int depth) {
    List<Member> all = people.all();
    if (all.isEmpty()) {
      throw Refusal.ofElement(
          IssueType.REQUIRED,
          "Bundle.entry",
          "found nobody to draw; allowed: Patient and RelatedPerson records");
    }
    if (patient == null) {
      return new Tree(people, depth == Integer.MAX_VALUE ? all : all.subList(0, 1), depth);
    }
    if (!people.has(people.key(patient))) {
      throw Refusal.invalid(
          "patient",
          patient,
          all.stream()
              .map(Member::patient)
              .filter(key -> !key.isEmpty())
              .limit(50)
              .map(Issue::quote)
              .collect(Collectors.joining(", ")));
    }
    return new Tree(people, List.of(people.of(people.key(patient))), depth);
  }

  Member root() {
    return members.get(0);
  }

  private void walk(Member start, int depth) {
    if (start.isShown()) {
      return;
    }
    int next = members.size();
    show(start, 0);
    for (; next < members.size(); next++) {
      Member from = members.get(next);
      // Kin first, so that a mother who is also a contact stands in the row above.
      List<Tie> kinFirst =
          from.ties.stream().sorted(Comparator.comparing(tie -> tie.kin().isEmpty())).toList();
      for (Tie tie : kinFirst) {
        Member to = tie.other(from);
        if (!to.isShown() && from.depth < depth) {
          show(to, from.depth + 1);
          to.via = from;
          to.generation = from.generation + tie.generation() * (to.equals(tie.person()) ? 1 : -1);
        }
      }
    }
  }

  private void show(Member member, int depth) {
    if (members.size() == MAX_PEOPLE) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The tree has more than the limit of " + MAX_PEOPLE + " people; give it a lower depth");
    }
    members.add(member);
    member.id = "p" + members.size();
    member.depth = depth;
  }

  private void review(Member member, People people) {
    if (member.ties.stream().anyMatch(tie -> !tie.other(member).isShown())) {
      notes.add(Remark.on("depth", "More people are related beyond the depth.", member));
    }
    Set<String> read = member.records.stream().map(SourceResource::key).collect(Collectors.toSet());
    if (member.keys.stream()
        .anyMatch(key -> key.contains("RelatedPerson/") && !read.contains(key))) {
      notes.add(
          Remark.on(
              "unfollowed-link",
              "A link leads to a record that is absent, or that may not be seen.",
              member));
    }
    if (people.adrift.contains(member)) {
      notes.add(Remark.on("no-patient", "A RelatedPerson names no patient.", member));
    }
  }
}
