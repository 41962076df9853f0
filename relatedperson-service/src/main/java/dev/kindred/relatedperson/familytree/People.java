package dev.kindred.relatedperson.familytree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.pedigree.record.ReferenceKeys;
import dev.kindred.pedigree.record.SourceResource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Joins records into people, and reads the ties between them. */
public final class People {
  private static final int MAX_RECORDS = 5000;

  final List<Tie> ties = new ArrayList<>();

  /** Related persons whose record names no patient. */
  final List<Member> adrift = new ArrayList<>();

  private final List<SourceResource> records = new ArrayList<>();
  private final Map<String, Member> byKey = new LinkedHashMap<>();
  private final ReferenceKeys addresses;

  public People(List<SourceResource> sources, LocalBases bases) {
    addresses = new ReferenceKeys(sources, bases);
    for (String type : List.of("Patient", "RelatedPerson")) {
      sources.stream().filter(source -> source.is(type)).forEach(records::add);
    }
    if (records.size() > MAX_RECORDS) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "Found " + records.size() + " records for one tree; allowed: up to " + MAX_RECORDS);
    }
    records.forEach(record -> of(record.key()));
    records.stream().filter(record -> record.is("Patient")).forEach(this::followLinks);
    for (SourceResource record : records) {
      of(record.key()).records.add(record);
      if (record.is("RelatedPerson")) {
        relate(record);
      }
    }
  }

  private void followLinks(SourceResource patient) {
    JsonNode links = patient.resource().path("link");
    for (JsonNode link : links.isObject() ? List.of(links) : links) {
      String other = key(link.path("other"), patient);
      if (link.path("type").asText().equals("seealso") && !other.isEmpty()) {
        join(of(patient.key()), of(other));
      }
    }
  }

  private void join(Member one, Member other) {
    if (!one.equals(other)) {
      Member larger = one.keys.size() >= other.keys.size() ? one : other;
      for (String key : (larger.equals(one) ? other : one).keys) {
        larger.keys.add(key);
        byKey.put(key, larger);
      }
    }
  }

  private void relate(SourceResource record) {
    Member person = of(record.key());
    String patient = key(record.resource().path("patient"), record);
    if (patient.isEmpty()) {
      adrift.add(person);
      return;
    }
    Tie tie = Tie.of(record, person, of(patient), patient);
    ties.add(tie);
    Stream.of(person, tie.patient()).distinct().forEach(end -> end.ties.add(tie));
  }

  private String key(JsonNode reference, SourceResource from) {
    return normal(addresses.of(reference, from));
  }

  String key(String reference) {
    return normal(addresses.of(reference));
  }

  /** Completes the bare id that FHIR Shorthand leaves, and shortens a URL as a patient key is. */
  private String normal(String address) {
    if (Ids.isValid(address)) {
      List<String> candidates =
          Stream.of("Patient/" + address, "RelatedPerson/" + address)
              .filter(byKey::containsKey)
              .toList();
      return candidates.size() == 1 ? candidates.get(0) : address;
    }
    return byKey.containsKey(address)
        ? address
        : PatientKey.ofTarget(LocalBases.NONE.resolve(address))
            .map(PatientKey::text)
            .orElse(address);
  }

  boolean has(String key) {
    return byKey.containsKey(key);
  }

  Member of(String key) {
    Member member = byKey.computeIfAbsent(key, unused -> new Member());
    member.keys.add(key);
    return member;
  }

  /** Patients come first. */
  List<Member> all() {
    return Stream.concat(
            byKey.values().stream().filter(member -> !member.patient().isEmpty()),
            byKey.values().stream())
        .distinct()
        .toList();
  }
}
