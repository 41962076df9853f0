package dev.kindred.relatedperson.familytree;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.reading.Days;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.pedigree.record.Names;
import dev.kindred.pedigree.record.ReferenceKeys;
import dev.kindred.pedigree.record.SourceResource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Who is probably one person among the people of two merged patients, and which ties clash. */
public final class JoinedPeople {
  private static final int MAX_PAIRS = 200;

  private JoinedPeople() {}

  /** {@code moved} are the references of the records that came from the other patient. */
  public static List<Issue> review(
      List<ObjectNode> records, PatientKey patient, Set<String> moved, LocalBases bases) {
    List<SourceResource> sources = SourceResource.ofAll(records);
    List<Issue> issues = new ArrayList<>(duplicates(sources, moved));
    for (Remark remark :
        Tree.around(new People(sources, bases), patient, 1, Set.of()).contradictions) {
      List<String> named =
          remark.people().stream()
              .flatMap(member -> member.records.stream())
              .map(JoinedPeople::named)
              .toList();
      issues.add(
          Issue.general(
              Severity.WARNING,
              IssueType.CONFLICT,
              "Contradiction: " + remark.text() + " See " + Issue.firstOf(named, 10)));
    }
    return issues;
  }

  private static List<Issue> duplicates(List<SourceResource> sources, Set<String> moved) {
    Map<String, List<SourceResource>> stayed = new HashMap<>();
    List<SourceResource> people =
        sources.stream().filter(source -> source.is("RelatedPerson")).toList();
    for (SourceResource person : people) {
      if (!moved.contains(person.key())) {
        marks(person)
            .forEach(mark -> stayed.computeIfAbsent(mark, unused -> new ArrayList<>()).add(person));
      }
    }
    return people.stream()
        .filter(person -> moved.contains(person.key()))
        .flatMap(
            person ->
                marks(person)
                    .flatMap(mark -> stayed.getOrDefault(mark, List.of()).stream())
                    .filter(other -> !areBornApart(person, other))
                    .limit(1)
                    .map(
                        other ->
                            "These are probably one person: "
                                + named(person)
                                + " and "
                                + named(other)))
        .limit(MAX_PAIRS)
        .map(text -> Issue.general(Severity.WARNING, IssueType.DUPLICATE, text))
        .toList();
  }

  /** Their identifiers and their name. */
  private static Stream<String> marks(SourceResource person) {
    String name = Names.folded(Names.of(person.resource()));
    return Stream.concat(
            person.resource().path("identifier").valueStream().map(ReferenceKeys::ofIdentifier),
            Stream.of(name.isEmpty() ? "" : "name " + name))
        .filter(mark -> !mark.isEmpty());
  }

  private static boolean areBornApart(SourceResource one, SourceResource other) {
    Days born = Days.of(one.resource().path("birthDate"));
    Days others = Days.of(other.resource().path("birthDate"));
    return born != null && others != null && born.excludes(others);
  }

  private static String named(SourceResource record) {
    String name = Names.of(record.resource());
    return name.isEmpty() ? record.key() : Issue.quote(name) + " in " + record.key();
  }
}
