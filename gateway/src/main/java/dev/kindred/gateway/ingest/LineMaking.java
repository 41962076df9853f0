package dev.kindred.gateway.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.MetaSets;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.References;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.bulk.LineBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Makes of one of a source's resources the line for its service.
 *
 * @param id by which its source knows it
 */
record LineMaking(Source source, Place place, SourceEntry entry, String id) {
  static final List<String> TYPES =
      Stream.concat(StoredType.names().stream(), Stream.of(IngestLine.CONDITION, "Bundle"))
          .toList();

  private static final int MAX_WARNINGS = 5;

  /** {@code labels} are those of its Bundle. */
  void addTo(ReadyLines ready, List<SecurityLabel> labels, SourceLinks links) {
    Place named = place.naming(entry.type(), entry.id());
    try {
      ObjectNode resource = entry.isDeletion() ? null : entry.resource();
      if (resource == null && (entry.id().isEmpty() || entry.id().startsWith("?"))) {
        throw Refusal.of(
            400, IssueType.NOT_SUPPORTED, "Found a DELETE by a search; allowed: one of type/id");
      }
      IngestLine line =
          new IngestLine(
              named.number(),
              named.text(),
              entry.type(),
              source.ids().of(entry.type(), id),
              entry.updated(),
              resource);
      if (resource != null) {
        links.rewrite(entry);
        mark(resource.put("id", line.id()), labels);
      }
      ready.add(lines(line, links), notes(line, links));
    } catch (Refusal refusal) {
      ready.refused(named, refusal);
    }
  }

  /** The source's versions are not this server's. A tag finds the record by its id there. */
  private void mark(ObjectNode resource, List<SecurityLabel> labels) {
    JsonNode given = resource.path("meta");
    if (!given.isMissingNode()
        && (!given.isObject()
            || Stream.of("tag", "security")
                .anyMatch(name -> given.has(name) && !given.path(name).isArray()))) {
      throw Refusal.ofElement(
          IssueType.STRUCTURE,
          entry.type() + ".meta",
          "allowed: an object, whose tag and security are arrays");
    }
    ObjectNode meta = resource.withObjectProperty("meta");
    meta.remove(List.of("versionId", "_versionId", "lastUpdated", "_lastUpdated", "_source"));
    ObjectNode added = MetaSets.ofLabels(labels.stream().map(SecurityLabel::coding).toList());
    added
        .putArray("tag")
        .addObject()
        .put("system", source.ids().base())
        .put("code", id.strip().replaceAll("\\s+", " "));
    MetaSets.add(meta, added);
  }

  private List<LineBatch.Line> lines(IngestLine line, SourceLinks links) {
    List<String> records = new ArrayList<>(List.of(line.type() + "/" + line.id()));
    if (line.type().equals("Patient")) {
      // Of two Patients with one identifier, the earlier line is the one that is stored.
      entry
          .identifiers()
          .forEach(identifier -> records.add(SourceLinks.nameOf("Patient", identifier)));
    }
    LineBatch.Line own =
        new LineBatch.Line(
            line.number(),
            line.place(),
            StoredType.named(line.type()).orElse(StoredType.FAMILY_MEMBER_HISTORY),
            line.encode(),
            records,
            line.resource() == null
                ? Set.of()
                : References.patients(line.resource(), source.bases()));
    JsonNode sought = links.soughtPatient();
    Optional<PatientKey> patient =
        Optional.ofNullable(line.resource())
            .flatMap(
                resource -> PatientKey.ofReference(References.patientOf(resource), source.bases()));
    if (sought == null || patient.isEmpty()) {
      return List.of(own);
    }
    String key = patient.get().text();
    IngestLine lookup =
        new IngestLine(
            0,
            "",
            IngestLine.LOOKUP,
            key,
            null,
            Json.object().set("identifier", Json.array().add(sought)));
    List<String> names = List.of(key, SourceLinks.nameOf("Patient", sought));
    return List.of(
        own, new LineBatch.Line(0, "", StoredType.PATIENT, lookup.encode(), names, Set.of()));
  }

  /** Few Conditions are kept, so the others' faults would only bury what matters. */
  private BatchResult notes(IngestLine line, SourceLinks links) {
    BatchResult notes = new BatchResult();
    if (!entry.type().equals(IngestLine.CONDITION)) {
      links.warnings().stream()
          .limit(MAX_WARNINGS)
          .forEach(text -> notes.report(line.noted(Severity.WARNING, IssueType.NOT_FOUND, text)));
      if (entry.id().isEmpty()) {
        notes.report(
            line.noted(
                Severity.WARNING,
                IssueType.INFORMATIONAL,
                "it has no id and no fullUrl, so it is known by its content, and a changed copy would be a second record"));
      }
    }
    return notes;
  }
}
