package dev.kindred.pedigree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.access.Withheld;
import dev.kindred.api.family.FamilyFormat;
import dev.kindred.api.merge.Retired;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.SecurityLabel;
import java.time.Instant;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The form in which a client wants a family.
 *
 * @param onlyReport whether to answer with what the format cannot carry, in place of the file
 */
public record FamilyOutput(String format, Pedigree.Options options, boolean onlyReport) {

  /** Proxies refuse replies whose headers pass 4 KiB. */
  private static final int MAX_WARNING_LENGTH = 2500;

  public static FamilyOutput of(FhirRequest request, List<String> formats) {
    request.requireDefinedParameters();
    Query query = request.query();
    String format = FamilyFormat.of(request);
    if (!formats.contains(format)) {
      throw Refusal.invalid("format", format, String.join(", ", formats));
    }
    return new FamilyOutput(
        format,
        new Pedigree.Options(
            flag(query, "anonymous"),
            query.single("condition").orElse(null),
            Instant.now(),
            Marking.NONE),
        flag(query, "report"));
  }

  private static boolean flag(Query query, String name) {
    String value = query.single(name).orElse("false");
    if (!value.equals("true") && !value.equals("false")) {
      throw Refusal.invalid(name, value, "true, false");
    }
    return value.equals("true");
  }

  /** Renders a family, marked as the records that it was made of demand. */
  public FhirReply reply(
      BiFunction<String, Pedigree.Options, Rendering> family,
      List<? extends JsonNode> records,
      List<Issue> notes) {
    Marking marking =
        new Marking(
            SecurityLabel.highestIn(records),
            notes.contains(Withheld.NOTE),
            notes.stream().anyMatch(note -> note.text().startsWith(Retired.UNMERGED)));
    FhirReply reply =
        reply(
            family.apply(
                format,
                new Pedigree.Options(
                    options.anonymous(), options.condition(), options.now(), marking)),
            notes);
    return marking.labels().isEmpty()
        ? reply
        : reply.withHeader(
            Marking.HEADER,
            marking.labels().stream().map(SecurityLabel::name).collect(Collectors.joining(", ")));
  }

  private FhirReply reply(Rendering rendering, List<Issue> notes) {
    List<Issue> report = Stream.concat(notes.stream(), rendering.report().stream()).toList();
    if (onlyReport) {
      Issue whole =
          Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, "Nothing is left out");
      return FhirReply.of(200, OperationOutcome.of(report.isEmpty() ? List.of(whole) : report));
    }
    FhirReply reply =
        FhirReply.of(200, rendering.body()).withHeader("Content-Type", rendering.mediaType());
    if (rendering.mediaType().equals(FamilyFormat.SVG)) {
      reply = reply.withHeader("Content-Security-Policy", "default-src 'none'");
    }
    return report.isEmpty() ? reply : reply.withHeader("Warning", warnings(report));
  }

  private static String warnings(List<Issue> report) {
    StringJoiner header = new StringJoiner(", ");
    for (Issue issue : report) {
      String text = issue.text().replaceAll("[^ -~]", "?").replaceAll("[\"\\\\]", "'");
      if (header.length() + text.length() > MAX_WARNING_LENGTH) {
        return header.add(warning("More is left out; add report=true to see all")).toString();
      }
      header.add(warning(text));
    }
    return header.toString();
  }

  private static String warning(String text) {
    return "299 - \"" + text + '"';
  }
}
