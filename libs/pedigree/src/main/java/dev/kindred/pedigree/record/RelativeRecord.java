package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one record says of one relative.
 *
 * @param identities what it shares with any other record of that relative
 * @param member the family and individual id of an imported row, joined by a slash; or empty
 * @param absence why the relative's health is not known, or empty
 * @param unread whether an unknown modifier extension leaves nothing to rely on but a name
 */
public record RelativeRecord(
    String key,
    List<String> identities,
    String member,
    String name,
    CodedConcept relationship,
    List<Role> roles,
    Sex sex,
    Life life,
    List<Diagnosis> diagnoses,
    List<CodedConcept> procedures,
    List<Link> parents,
    List<Link> siblings,
    Map<String, String> columns,
    String absence,
    boolean unread) {

  /** One of HL7's parent or sibling extensions; {@code type} is null if it is not understood. */
  public record Link(@Nullable Role type, String target) {}

  static RelativeRecord ofHistory(SourceResource source, ReferenceKeys addresses) {
    JsonNode history = source.resource();
    List<String> identities = new ArrayList<>();
    String member = "";
    for (JsonNode identifier : RepeatingElements.of(history, "identifier")) {
      identities.add(ReferenceKeys.ofIdentifier(identifier));
      if (identifier.path("system").asText().equals(PedigreeExtensions.MEMBER)) {
        member = identifier.path("value").asText();
      }
    }
    for (JsonNode link : PedigreeExtensions.all(history, PedigreeExtensions.PATIENT_RECORD)) {
      identities.add(addresses.of(link.path("valueReference"), source));
    }
    identities.removeIf(String::isEmpty);
    Life life = Life.ofHistory(history);
    boolean modified = PedigreeExtensions.modify(history);
    List<Diagnosis> diagnoses = new ArrayList<>();
    RepeatingElements.of(history, "condition")
        .forEach(entry -> diagnoses.add(Diagnosis.of(entry, life.born(), modified)));
    List<CodedConcept> procedures = new ArrayList<>();
    RepeatingElements.of(history, "procedure")
        .forEach(entry -> procedures.add(CodedConcept.of(entry.path("code"))));
    if (PedigreeExtensions.hasUnknownModifier(history)) {
      return new RelativeRecord(
          source.key(),
          List.of(),
          "",
          history.path("name").asText().strip(),
          CodedConcept.of(history.path("relationship")),
          List.of(),
          Sex.UNKNOWN,
          Life.UNKNOWN,
          diagnoses,
          List.of(),
          List.of(),
          List.of(),
          Map.of(),
          "",
          true);
    }
    return new RelativeRecord(
        source.key(),
        identities,
        member,
        history.path("name").asText().strip(),
        CodedConcept.of(history.path("relationship")),
        Roles.combined(Roles.of(history.path("relationship"))),
        Sex.ofConcept(history.path("sex")),
        life,
        diagnoses,
        procedures,
        links(source, PedigreeExtensions.PARENT, Role.Kind.PARENT, addresses),
        links(source, PedigreeExtensions.SIBLING, Role.Kind.SIBLING, addresses),
        PedigreeExtensions.columns(history),
        absence(history),
        false);
  }

  private static String absence(JsonNode history) {
    CodedConcept reason = CodedConcept.of(history.path("dataAbsentReason"));
    String stated = reason.codings().isEmpty() ? reason.text() : reason.codings().get(0).code();
    String status = history.path("status").asText();
    return stated.isEmpty() && status.equals("health-unknown") ? status : stated;
  }

  private static List<Link> links(
      SourceResource source, String url, Role.Kind kind, ReferenceKeys addresses) {
    List<Link> links = new ArrayList<>();
    for (JsonNode link : PedigreeExtensions.all(source.resource(), url)) {
      List<Role> types =
          Roles.combined(
              Roles.of(PedigreeExtensions.first(link, "type").path("valueCodeableConcept")));
      links.add(
          new Link(
              types.size() == 1 && types.get(0).kind() == kind ? types.get(0) : null,
              addresses.of(
                  PedigreeExtensions.first(link, "reference").path("valueReference"), source)));
    }
    return links;
  }

  public boolean isOfPatient() {
    return roles.stream().anyMatch(role -> role.kind() == Role.Kind.SELF);
  }
}
