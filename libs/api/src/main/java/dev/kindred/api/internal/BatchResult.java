package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportCounts;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What became of the lines of a batch. For one thread at a time. */
public final class BatchResult {
  private static final Set<IssueType> CONFLICTS =
      Set.of(IssueType.CONFLICT, IssueType.DELETED, IssueType.MULTIPLE_MATCHES);

  private final List<ReportedLine> reported = new ArrayList<>();
  private final Map<String, Long> skipped = new TreeMap<>();
  private final Map<String, String> matches = new LinkedHashMap<>();
  private final Map<String, String> found = new LinkedHashMap<>();
  private long stored;
  private long unchanged;

  public void stored() {
    stored++;
  }

  public void unchanged() {
    unchanged++;
  }

  public void skipped(String type) {
    skipped.merge(type, 1L, Long::sum);
  }

  /** A line with an error counts as refused. */
  public void report(ReportedLine line) {
    reported.add(line);
  }

  /** A source's patient is a stored one. Both are given by the text of their keys. */
  public void matched(String patient, String storedPatient) {
    matches.put(patient, storedPatient);
  }

  public Map<String, String> matches() {
    return matches;
  }

  /**
   * The answer to a look-up: the patient, or the key itself if there is none yet. Several give no
   * answer.
   */
  public void found(String key, String patient) {
    found.put(key, patient);
  }

  public Map<String, String> found() {
    return found;
  }

  public List<ReportedLine> reported() {
    return reported.stream().sorted(Comparator.comparingLong(ReportedLine::number)).toList();
  }

  public ImportCounts counts() {
    List<Issue> causes =
        reported.stream().map(line -> line.issues().get(0)).filter(Issue::isError).toList();
    return new ImportCounts(
        stored,
        unchanged,
        causes.size(),
        causes.stream().filter(cause -> CONFLICTS.contains(cause.type())).count(),
        reported.size() - causes.size(),
        skipped);
  }

  /** Adds the other's lines to this one. */
  public BatchResult with(BatchResult other) {
    stored += other.stored;
    unchanged += other.unchanged;
    other.skipped.forEach((type, count) -> skipped.merge(type, count, Long::sum));
    reported.addAll(other.reported);
    matches.putAll(other.matches);
    found.putAll(other.found);
    return this;
  }

  public byte[] encode() {
    ObjectNode json = counts().encode().set("matches", Frames.ofTexts(matches));
    json.set("found", Frames.ofTexts(found));
    reported.forEach(
        line ->
            json.withArrayProperty("lines")
                .add(OperationOutcome.of(line.issues()).put("line", line.number())));
    return Json.bytes(json);
  }

  public static BatchResult decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    ImportCounts counts = ImportCounts.decode(json);
    BatchResult result = new BatchResult();
    result.stored = counts.stored();
    result.unchanged = counts.unchanged();
    result.skipped.putAll(counts.skipped());
    result.matches.putAll(Frames.texts(json.path("matches")));
    result.found.putAll(Frames.texts(json.path("found")));
    for (JsonNode line : json.path("lines")) {
      result.report(new ReportedLine(line.path("line").asLong(), OperationOutcome.issues(line)));
    }
    return result;
  }
}
