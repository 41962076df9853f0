package dev.kindred.api.rest;

import dev.kindred.api.access.Activity;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Optional;

/** The search by which a conditional write names its record (FHIR http.html#ccreate). */
public final class ConditionalSearch {
  private static final String HEADER = "If-None-Exist";

  private ConditionalSearch() {}

  /** The search of a request; empty unless it is a conditional write. */
  public static Optional<Query> of(FhirRequest request) {
    return switch (request.route().interaction()) {
      case CREATE ->
          request.header(HEADER).map(header -> ofHeader(header, request.route().type().fhirName()));
      case CONDITIONAL_UPDATE, CONDITIONAL_PATCH, CONDITIONAL_DELETE ->
          Optional.of(request.query().without(Query.FORMAT_PARAMETERS));
      default -> Optional.empty();
    };
  }

  /** Refuses the header on a write that would ignore it. */
  public static void requireFitting(FhirRequest request) {
    if (request.header(HEADER).isPresent()
        && request.route().interaction().activity() != Activity.CREATE) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          HEADER,
          "allowed only with POST; put the search of a "
              + request.route().interaction().method()
              + " in its URL");
    }
  }

  /** The same conditional write with another search. */
  public static FhirRequest replace(FhirRequest request, Query search) {
    if (request.route().interaction() == Interaction.CREATE) {
      return request.withHeader(HEADER, search.encoded());
    }
    Query format =
        new Query(
            request.query().parameters().stream()
                .filter(parameter -> Query.FORMAT_PARAMETERS.contains(parameter.name()))
                .toList());
    return request.withQuery(search.and(format));
  }

  /** Clients send the bare search, or lead it with "?", the type, or the type's whole URL. */
  public static Query ofHeader(String header, String type) {
    int mark = header.indexOf('?');
    String lead = mark < 0 ? "=" : header.substring(0, mark).strip();
    if (lead.contains("=")) {
      return Query.parse(header.strip()).without(Query.FORMAT_PARAMETERS);
    }
    if (!lead.isEmpty() && !lead.equals(type) && !lead.endsWith("/" + type)) {
      throw Refusal.invalid(HEADER, header, "a search of " + type);
    }
    return Query.parse(header.substring(mark + 1).strip()).without(Query.FORMAT_PARAMETERS);
  }
}
