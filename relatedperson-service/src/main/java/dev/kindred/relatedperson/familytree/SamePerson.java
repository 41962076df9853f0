package dev.kindred.relatedperson.familytree;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.records.PatientLink;
import dev.kindred.store.records.Version;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides which links of type seealso make two records one person: those that both state, and those
 * whose author may write both. Otherwise a patient could enter any other patient's tree.
 */
final class SamePerson {
  private record Ends(String from, String to) {
    Ends reversed() {
      return new Ends(to, from);
    }
  }

  private final LocalBases bases;

  /** The links of any type, under each of their ends. */
  private final Map<String, Set<Ends>> links = new HashMap<>();

  private final Set<Ends> confirmed = new HashSet<>();
  private final Set<String> targetsOfConfirmed = new HashSet<>();

  /** Those of type seealso, which only a record that was read can tell. */
  private final Set<Ends> stated = new HashSet<>();

  /** From a patient to each of their RelatedPersons. */
  private final Set<Ends> owned = new HashSet<>();

  SamePerson(LocalBases bases) {
    this.bases = bases;
  }

  void add(List<PatientLink> found) {
    for (PatientLink link : found) {
      Ends ends = new Ends(link.from(), link.to());
      links.computeIfAbsent(link.from(), unused -> new HashSet<>()).add(ends);
      links.computeIfAbsent(link.to(), unused -> new HashSet<>()).add(ends);
      if (link.confirmed()) {
        confirmed.add(ends);
        targetsOfConfirmed.add(link.to());
      }
    }
  }

  void addStatements(String name, JsonNode record) {
    for (JsonNode link : record.path("link")) {
      if (link.path("type").asText().equals("seealso")) {
        stated.add(ends(name, link));
      }
    }
  }

  void addOwner(String relatedPerson, PatientKey patient) {
    owned.add(new Ends(patient.text(), relatedPerson));
  }

  /** The names, and those of their own RelatedPersons that they link to. */
  List<String> withOwnRecords(List<String> names) {
    return Stream.concat(names.stream(), at(names).filter(owned::contains).map(Ends::to))
        .distinct()
        .toList();
  }

  /** The other Patients whose links to these records are followed if their type is seealso. */
  Set<String> linking(List<String> names) {
    Set<String> linking =
        at(names)
            .filter(link -> isWithinAuthority(link) || isKnown(link.reversed()))
            .map(Ends::from)
            .collect(Collectors.toCollection(HashSet::new));
    names.forEach(linking::remove);
    return linking;
  }

  /** The records that one link joins to these, among those that can be looked up. */
  Set<String> as(List<String> names) {
    return at(names)
        .filter(this::isFollowed)
        .flatMap(link -> Stream.of(link.from(), link.to()))
        .filter(name -> bases.resolve(name).local() || name.indexOf(':') > 0)
        .collect(Collectors.toSet());
  }

  /** Those of the records at which a link starts or ends that is not to be trusted. */
  Set<String> unjoined(Set<String> names) {
    return at(names)
        .filter(link -> !isTrusted(link))
        .flatMap(link -> Stream.of(link.from(), link.to()))
        .filter(names::contains)
        .collect(Collectors.toSet());
  }

  /** The record in R5, with no link but those that are followed. */
  ObjectNode withFollowedLinks(Version version) {
    ObjectNode record = JsonReader.readTrusted(version.resource(Release.R5));
    if (version.stamp().type() == StoredType.PATIENT
        && record.get("link") instanceof ArrayNode all) {
      all.removeIf(link -> !isFollowed(ends(version.stamp().reference(), link)));
    }
    return record;
  }

  private boolean isFollowed(Ends link) {
    return stated.contains(link) && isTrusted(link);
  }

  private boolean isTrusted(Ends link) {
    return isWithinAuthority(link) || stated.contains(link.reversed());
  }

  /** A patient's own RelatedPerson may stand for another patient, whom the link would join too. */
  private boolean isWithinAuthority(Ends link) {
    return confirmed.contains(link)
        || (owned.contains(link) && !targetsOfConfirmed.contains(link.to()));
  }

  private boolean isKnown(Ends link) {
    return links.getOrDefault(link.from(), Set.of()).contains(link);
  }

  private Stream<Ends> at(Collection<String> names) {
    return names.stream().flatMap(name -> links.getOrDefault(name, Set.of()).stream());
  }

  private Ends ends(String name, JsonNode link) {
    return new Ends(name, bases.resolve(link.at("/other/reference").asText()).normalForm());
  }
}
