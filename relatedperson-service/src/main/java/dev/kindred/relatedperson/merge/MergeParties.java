package dev.kindred.relatedperson.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.internal.MergePart;
import dev.kindred.api.merge.MergeRequest;
import dev.kindred.api.search.IdentifierProbe;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.store.merge.MergeStep;
import dev.kindred.store.records.IdentifierMatches;
import dev.kindred.store.records.MergedPatients;
import io.smallrye.mutiny.Uni;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Settles which two patients the parameters of a merge or an unmerge name. */
final class MergeParties {
  private final MergeStep step;
  private final MergePart part;

  MergeParties(MergeStep step) {
    this.step = step;
    this.part = step.part();
  }

  Uni<?> identify(MergeRequest request) {
    if (!request.target().isGiven()) {
      // An unmerge needs none. A source that is not retired is then refused as such.
      return key(request.source(), true, null)
          .call(
              source ->
                  MergedPatients.survivors(step.session(), List.of(source))
                      .invoke(
                          survivors ->
                              part.pairs.put(source, survivors.getOrDefault(source, source))));
    }
    return key(request.target(), false, null)
        .chain(
            target ->
                key(request.source(), step.kind() == MergePart.Kind.UNMERGE, target)
                    .invoke(
                        source -> {
                          part.pairs.put(source, target);
                          // Records that name the source by these identifiers must not stay behind.
                          if (step.kind() == MergePart.Kind.MERGE) {
                            request
                                .source()
                                .identifiers()
                                .forEach(
                                    identifier ->
                                        part.pairs.putIfAbsent(keyOf(identifier), target));
                          }
                        }));
  }

  /** {@code target} is null unless it is known, and this is the source. */
  private Uni<String> key(MergeRequest.Party party, boolean isRetired, @Nullable String target) {
    List<IdentifierProbe> probes =
        party.identifiers().stream()
            .flatMap(identifier -> IdentifierProbe.of(step.catalog(), identifier).stream())
            .distinct()
            .toList();
    return IdentifierMatches.find(step.session(), probes, Collections.nCopies(probes.size(), ""))
        .map(
            all ->
                all.stream()
                    .filter(
                        match ->
                            step.call().caller().reach().includes(new PatientKey(match.patient())))
                    .toList())
        .map(
            matches -> {
              Map<String, Long> counts =
                  matches.stream()
                      .collect(
                          Collectors.groupingBy(
                              IdentifierMatches.Match::patient, Collectors.counting()));
              List<IdentifierMatches.Match> withAll =
                  matches.stream()
                      .filter(
                          match ->
                              match.place() == 0
                                  && requireNonNull(counts.get(match.patient())) == probes.size())
                      .toList();
              String key =
                  party.reference() == null
                      ? byIdentifiers(party, withAll, isRetired, target)
                      : byReference(party, party.reference(), withAll, matches.isEmpty());
              if (new PatientKey(key).reference().has("display")) {
                throw Refusal.ofParameter(
                    IssueType.TOO_LONG,
                    party.parameter(),
                    "found a URL or an identifier of over 500 characters; allowed: a shorter one");
              }
              return key;
            });
  }

  private String byReference(
      MergeRequest.Party party,
      JsonNode reference,
      List<IdentifierMatches.Match> withAll,
      boolean nobodyHasAny) {
    String key =
        PatientKey.ofReference(reference, step.catalog().bases())
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        party.parameter(),
                        reference.path("reference").asText(),
                        "Patient/{id}, a patient's URL, or an identifier"))
            .text();
    if (!nobodyHasAny && withAll.stream().noneMatch(match -> match.patient().equals(key))) {
      throw Refusal.of(
          422,
          IssueType.BUSINESS_RULE,
          "%1$s and %1$s-identifier do not name the same patient".formatted(party.parameter()));
    }
    part.unproven.put(party.parameter(), key);
    return key;
  }

  private String byIdentifiers(
      MergeRequest.Party party,
      List<IdentifierMatches.Match> withAll,
      boolean isRetired,
      @Nullable String target) {
    String parameter = party.parameter() + "-identifier";
    List<String> survivors =
        withAll.stream().map(IdentifierMatches.Match::survivor).distinct().toList();
    List<String> retired =
        withAll.stream()
            .filter(IdentifierMatches.Match::isRetired)
            .map(IdentifierMatches.Match::patient)
            .toList();
    // Once they are merged, the target has the source's identifiers too.
    boolean isMerged =
        !retired.isEmpty() && (isRetired || survivors.equals(Collections.singletonList(target)));
    List<String> found = isMerged ? retired : survivors;
    if (found.size() > 1) {
      throw Refusal.of(
          422,
          IssueType.MULTIPLE_MATCHES,
          parameter + ": several Patients have it; name one by " + party.parameter());
    }
    if (found.isEmpty() && party.identifiers().size() > 1) {
      throw Refusal.of(422, IssueType.NOT_FOUND, parameter + ": no one Patient has them all");
    }
    if (found.isEmpty()) {
      String key = keyOf(party.identifiers().get(0));
      part.unproven.put(parameter, key);
      return key;
    }
    return found.get(0);
  }

  private static String keyOf(JsonNode identifier) {
    return PatientKey.ofIdentifier(
            identifier.path("system").asText(), identifier.path("value").asText())
        .text();
  }
}
